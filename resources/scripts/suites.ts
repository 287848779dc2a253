export interface Suite {
  /** The name of its project in vitest.config.ts or e2e/playwright.config.ts. */
  readonly name: string;
  readonly runner: 'vitest' | 'playwright';
  /** Run by `npm run test:slow` instead of `npm test`. */
  readonly slow?: true;
  readonly needsElectron?: true;
  /** Each program, shared library or file that it needs, and the Debian package that has it, if one does. */
  readonly needs: Readonly<Record<string, string | null>>;
}

const git = { git: 'git' };
const sshd = { sshd: 'openssh-server', 'ssh-keygen': 'openssh-client', pgrep: 'procps' };
const MAVEN_PLUGINS = '/usr/share/maven-repo/org/apache/maven/plugins';
const toolchains = {
  gcc: 'build-essential',
  make: 'make',
  automake: 'automake',
  'pkg-config': 'pkgconf',
  checkmk: 'check',
  cmake: 'cmake',
  '/usr/include/gtest/gtest.h': 'libgtest-dev',
  prove: 'perl',
  trial3: 'python3-twisted',
  pyflakes3: 'pyflakes3',
  pylint: 'pylint',
  'pytest-3': 'python3-pytest',
  '/usr/share/python-wheels': 'python3-venv',
  '/usr/lib/python3/dist-packages/setuptools': 'python3-setuptools',
  go: 'golang-go',
  // One from rustup works only with the real home folder.
  '/usr/bin/cargo': 'cargo',
  javac: 'default-jdk-headless',
  mvn: 'maven',
  '/usr/share/java/junit4.jar': 'junit4',
  [`${MAVEN_PLUGINS}/maven-compiler-plugin`]: 'libmaven-compiler-plugin-java',
  [`${MAVEN_PLUGINS}/maven-resources-plugin`]: 'libmaven-resources-plugin-java',
  '/usr/share/java/surefire-api.jar': 'libsurefire-java',
};
const versionControl = {
  svn: 'subversion',
  hg: 'mercurial',
  brz: 'brz',
  darcs: 'darcs',
  cvs: 'cvs',
  tla: 'tla',
};
const slurm = { slurmctld: 'slurmctld', slurmd: 'slurmd', sbatch: 'slurm-client', munged: 'munge' };
const redis = { 'redis-server': 'redis-server', 'redis-cli': 'redis-tools' };
const podman = { podman: 'podman', runc: 'runc', iptables: 'iptables', busybox: 'busybox' };
const everyday = {
  ...git,
  ps: 'procps',
  pgrep: 'procps',
  script: 'bsdutils',
  openssl: 'openssl',
  python3: 'python3',
  busybox: 'busybox',
  ngircd: 'ngircd',
  ...redis,
  '/usr/lib/python3/dist-packages/feedparser': 'python3-feedparser',
  '/usr/lib/python3/dist-packages/prometheus_client': 'python3-prometheus-client',
};
const browser = { ...git, 'chromium-headless-shell': 'chromium-headless-shell' };
const desktop = {
  ...git,
  ...sshd,
  Xvfb: 'xvfb',
  xdotool: 'xdotool',
  'dbus-daemon': 'dbus',
  'dbus-send': 'dbus',
  dunst: 'dunst',
  'libasound.so.2': 'libasound2',
  'libgbm.so.1': 'libgbm1',
  'libgtk-3.so.0': 'libgtk-3-0',
  'libnotify.so.4': 'libnotify4',
  'libnss3.so': 'libnss3',
};

export const suites: readonly Suite[] = [
  { name: 'core', runner: 'vitest', needs: everyday },
  {
    name: 'ssh',
    runner: 'vitest',
    needs: {
      ...git,
      ...sshd,
      ssh: 'openssh-client',
      'ssh-add': 'openssh-client',
      'ssh-agent': 'openssh-client',
      setpriv: 'util-linux',
      flock: 'util-linux',
      script: 'bsdutils',
      tcsh: 'tcsh',
      fish: 'fish',
      dropbear: 'dropbear-bin',
      'libnss_wrapper.so': 'libnss-wrapper',
    },
  },
  { name: 'ui', runner: 'playwright', needs: browser },
  { name: 'desktop', runner: 'playwright', needsElectron: true, needs: desktop },
  { name: 'system', runner: 'vitest', slow: true, needs: everyday },
  { name: 'slow-ui', runner: 'playwright', slow: true, needs: browser },
  {
    name: 'installed',
    runner: 'playwright',
    slow: true,
    needsElectron: true,
    needs: { ...desktop, dpkg: 'dpkg', ar: 'binutils', python3: 'python3' },
  },
  {
    name: 'slow',
    runner: 'vitest',
    slow: true,
    needs: {
      ...git,
      ...sshd,
      ...toolchains,
      ...versionControl,
      ...slurm,
      micromamba: null,
      unshare: 'util-linux',
      losetup: 'mount',
      'mkfs.exfat': 'exfatprogs',
      'mount.exfat-fuse': 'exfat-fuse',
      ...redis,
      ...podman,
    },
  },
];
