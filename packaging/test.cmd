@echo off
rem Usage: packaging\test.cmd [PYTEST OPTIONS]   Installs what is missing, then runs every check.
setlocal
if defined PYTHON goto run
set PYTHON=py
py --version >nul 2>nul
if errorlevel 1 set PYTHON=python
:run
"%PYTHON%" "%~dp0windows.py" test %*
if errorlevel 9009 echo Resuport needs Python 3.11 or later. Install it, or name it in PYTHON. 1>&2
exit /b %errorlevel%
