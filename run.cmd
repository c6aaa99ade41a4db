@echo off
rem `run ARGS` is `reparto ARGS` in an environment of its own; `run test` runs every check. See run.py.
setlocal
set python=py -3.13
%python% "%~dp0run.py" --fits >nul 2>&1 && goto found
set python=py -3.12
%python% "%~dp0run.py" --fits >nul 2>&1 && goto found
set python=py -3.14
%python% "%~dp0run.py" --fits >nul 2>&1 && goto found
set python=py -3.11
%python% "%~dp0run.py" --fits >nul 2>&1 && goto found
set python=python
%python% "%~dp0run.py" --fits >nul 2>&1 && goto found
rem None fits. Any Python at all can say why not.
%python% -V >nul 2>&1 && goto found
set python=py -3
%python% -V >nul 2>&1 && goto found
echo Install Python 3.13, 64-bit, from python.org. / Instale Python 3.13, de 64 bits, desde python.org. 1>&2
exit /b 1

:found
%python% "%~dp0run.py" %*
exit /b %errorlevel%
