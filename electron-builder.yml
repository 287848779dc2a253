appId: org.headrace.app
copyright: Copyright (c) 2026 The Headrace authors
artifactName: ${name}-${version}-${os}-${arch}.${ext}
directories: { output: release, buildResources: resources/installer }
publish: null
extraMetadata:
  # A deb must name a homepage and a maintainer. The project has no address yet.
  homepage: https://headrace.invalid
  # Electron gives it to the desktop's portals as the app's id, which they want in reverse-DNS form.
  desktopName: org.headrace.app.desktop

# The default AppImage runtime needs libfuse2, which Ubuntu 24.04 and Debian 13 do not install. This one is static.
toolsets: { appimage: 1.0.3 }

# better-sqlite3 ships Node-API binaries, and ssh2 works without its optional ones.
npmRebuild: false

files:
  - dist/**
  - '!dist/types'
  - '!dist/cli/compiled'
  - resources/buildbot-recorder/*.py
  - resources/icons/**
  - '!**/node_modules/{cpu-features,buildcheck,nan,node-addon-api}{,/**}'
  - '!**/node_modules/better-sqlite3/{build,deps,src}{,/**}'
  - '!**/node_modules/better-sqlite3/prebuilds/!(darwin-${arch}|linux-${arch}|win32-${arch}).node'
  - '!**/node_modules/ssh2/lib/protocol/crypto/build{,/**}'

# The command line, editors and git need real files. See main/files/installation.ts.
asarUnpack: '**'

extraResources:
  # `files` would drop their declarations and dotfiles.
  - { from: dist, to: app.asar.unpacked/dist, filter: types/** }
  - { from: resources/sample-project, to: app.asar.unpacked/resources/sample-project }

protocols: { name: Headrace, schemes: [headrace] }

# The local worker and the command line run on the app's runtime.
electronFuses: { runAsNode: true, resetAdHocDarwinSignature: true }

afterPack: ./resources/scripts/mac-uuid.ts

win:
  target: nsis
  icon: resources/icons/512x512.png
  extraResources: { from: resources/installer/windows, to: bin }
nsis:
  oneClick: true
  include: resources/installer/registry.nsh

mac:
  target: { target: dmg, arch: [arm64, x64] }
  icon: resources/icons/512x512.png
  category: public.app-category.developer-tools
  extraResources: { from: resources/installer/posix, to: bin }
  extendInfo:
    NSLocalNetworkUsageDescription: Headrace connects to your build workers, repositories and mail server on this network.

linux:
  target: [AppImage, deb]
  icon: resources/icons
  category: Development
  synopsis: A build farm on a developer's desk
  maintainer: The Headrace authors <maintainers@headrace.invalid>
  # `headrace` is the command line.
  executableName: headrace-app
  syncDesktopName: true
  extraResources: { from: resources/installer/posix, to: bin }

# electron-builder's own install script loads the AppArmor profile that Chromium's sandbox needs on Ubuntu 24.04.
deb:
  packageCategory: devel
  depends: [git, libasound2t64 | libasound2, libgbm1, libgtk-3-0, libnotify4, libnss3]
  recommends: [libsecret-1-0, openssh-client, xdg-utils]
  fpm: [resources/installer/deb/headrace=/usr/bin/headrace]
