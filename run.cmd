@echo off
rem `run ARGS` is `reparto ARGS` in an environment of its own; `run test` runs every check. See run.py.
setlocal
set "script=%~dp0run.py"
set "python="
call :try py -3.13
call :try py -3.12
call :try py -3.14
call :try py -3.11
call :try python
if defined python goto found

rem None fits. Any Python at all can say why not.
set "python=py -3"
%python% -V >nul 2>&1
if "%errorlevel%"=="0" goto found
set "python=python"
%python% -V >nul 2>&1
if "%errorlevel%"=="0" goto found
echo Install Python 3.13, 64-bit, from python.org. / Instale Python 3.13, de 64 bits, desde python.org. 1>&2
exit /b 1

:found
%python% "%script%" %*
exit /b %errorlevel%

:try
if defined python goto :eof
%* "%script%" --fits >nul 2>&1
if "%errorlevel%"=="0" set "python=%*"
goto :eof
