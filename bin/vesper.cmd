@echo off
rem Starts the server on Windows: bin\vesper [redis.conf] [--name value ...]
setlocal

set "java=java"
if defined JAVA_HOME set "java=%JAVA_HOME%\bin\java"

set "jar=%~dp0..\lib\vesper.jar"
if not exist "%jar%" set "jar=%~dp0..\target\vesper.jar"
if defined VESPER_JAR set "jar=%VESPER_JAR%"
if not exist "%jar%" (
  echo vesper: "%jar%" does not exist; run "mvn package", or set VESPER_JAR 1>&2
  exit /b 1
)

rem First in the variable that the JVM reads first, so that any size of the user's overrides it.
set "JAVA_TOOL_OPTIONS=-XX:MaxRAMPercentage=75 %JAVA_TOOL_OPTIONS%"
"%java%" %VESPER_JAVA_OPTS% -jar "%jar%" %*
exit /b %ERRORLEVEL%
