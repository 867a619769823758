@echo off
rem Usage: packaging\test.cmd [PYTEST OPTIONS]   Installs what is missing, then runs every check.
setlocal
if not defined PYTHON set PYTHON=python
if "%PYTHON%"=="python" where py >nul 2>nul && set PYTHON=py
"%PYTHON%" "%~dp0windows.py" test %*
if errorlevel 9009 echo Resuport needs Python 3.11 or later. Install it, or name it in the variable PYTHON. 1>&2
exit /b %errorlevel%
