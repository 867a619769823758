@echo off
rem Usage: packaging\launch.cmd [FILE...]   Installs what is missing, then opens the wizard.
setlocal
if not defined PYTHON set PYTHON=python
if "%PYTHON%"=="python" where py >nul 2>nul && set PYTHON=py
"%PYTHON%" "%~dp0windows.py" launch %*
if errorlevel 9009 echo Resuport needs Python 3.11 or later. Install it, or name it in the variable PYTHON. 1>&2
exit /b %errorlevel%
