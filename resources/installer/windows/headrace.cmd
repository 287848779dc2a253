@echo off
rem The command line, on the app's own runtime.
setlocal
set ELECTRON_RUN_AS_NODE=1
"%~dp0..\..\Headrace.exe" "%~dp0..\app.asar.unpacked\dist\headrace.cjs" %*
exit /b %errorlevel%
