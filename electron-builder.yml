appId: dev.sextant.app
productName: Sextant
artifactName: sextant-${version}-${os}-${arch}.${ext}
icon: app/packaging/icon.png
directories:
  output: dist
# The build bundles every dependency, so nothing of node_modules is packed or rebuilt.
files:
  - out/**
  - package.json
  - LICENSE
npmRebuild: false
publish: null
electronLanguages: [en-US, en]
electronFuses:
  runAsNode: false
  enableNodeOptionsEnvironmentVariable: false
  enableNodeCliInspectArguments: false
  enableEmbeddedAsarIntegrityValidation: true
  onlyLoadAppFromAsar: true
  grantFileProtocolExtraPrivileges: false
  resetAdHocDarwinSignature: true
protocols:
  - name: MongoDB connection string
    schemes: [mongodb, mongodb+srv]
# The tar.gz and the deb are made from the folder, by app/packaging/linux.ts.
linux:
  executableName: sextant-app
  executableArgs: [--link, --]
  category: Development
  target: [dir, AppImage]
  extraFiles:
    - from: app/packaging/sextant
      to: sextant
mac:
  category: public.app-category.developer-tools
  target: dmg
win:
  target: nsis
  # In a folder of its own, because Windows would take Sextant.exe beside it first.
  extraFiles:
    - from: app/packaging/sextant.cmd
      to: bin/sextant.cmd
nsis:
  oneClick: false
  allowToChangeInstallationDirectory: true
