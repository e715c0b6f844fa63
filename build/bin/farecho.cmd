@echo off
rem The command line of an installed FarEcho: the app's own runtime, as plain Node.
setlocal
set ELECTRON_RUN_AS_NODE=1
"%~dp0..\..\FarEcho.exe" "%~dp0..\app\out\cli\index.js" %*
exit /b %errorlevel%
