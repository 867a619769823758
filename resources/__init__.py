"""Icons and translations of the wizard."""
