@echo off
rem Usage: packaging\launch.cmd [FILE...]   Installs what is missing, then opens the wizard.
setlocal
if defined PYTHON goto run
set PYTHON=py
py --version >nul 2>nul
if errorlevel 1 set PYTHON=python
:run
"%PYTHON%" "%~dp0windows.py" launch %*
if errorlevel 9009 echo Resuport needs Python 3.11 or later. Install it, or name it in PYTHON. 1>&2
exit /b %errorlevel%
