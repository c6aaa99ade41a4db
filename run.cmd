@echo off
rem `run ARGS` is `reparto ARGS` in an environment of its own; `run test` runs every check. See run.py.
setlocal
set "found="
for %%P in ("py -3.13" "py -3.12" "py -3.11" "py -3" "python") do if not defined found (
  %%~P -c "import sys; sys.exit(sys.version_info < (3, 11))" >nul 2>&1 && set "found=%%~P"
)
if not defined found (
  echo Reparto needs Python 3.11 or later. / Reparto necesita Python 3.11 o posterior. 1>&2
  exit /b 1
)
%found% "%~dp0run.py" %*
exit /b %errorlevel%
