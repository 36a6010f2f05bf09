@echo off
rem Runs Quadlog from an unpacked archive.
setlocal
set "java=java"
if defined JAVA_HOME set "java=%JAVA_HOME%\bin\java"
"%java%" -XX:+IgnoreUnrecognizedVMOptions --sun-misc-unsafe-memory-access=allow %JAVA_OPTS% -jar "%~dp0..\quadlog.jar" %*
exit /b %errorlevel%
