@echo off
rem The packaged command. Electron exits without a word if an argument follows a URL, unless two dashes come first.
"%~dp0..\Sextant.exe" -- %*
