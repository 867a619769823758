"""The IMPR_RESU language, read and written."""
