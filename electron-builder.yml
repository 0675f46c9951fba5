appId: dev.sextant.app
productName: Sextant
directories:
  output: dist
# The build bundles every dependency, so nothing of node_modules is packed or rebuilt.
files:
  - out/**
  - package.json
  - LICENSE
npmRebuild: false
publish: null
linux:
  executableName: sextant
  category: Development
  target: [dir, tar.gz]
mac:
  category: public.app-category.developer-tools
  target: dmg
win:
  target: nsis
