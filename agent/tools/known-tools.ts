/** A tool of which a worker may have its own. Any other name is that of a conda-forge package, and is installed. */
export interface KnownTool {
  readonly package: string;
  /** The packages that are installed with it. */
  readonly extras?: readonly string[];
  /** The names under which its main program is looked for, and under which a build then finds it. */
  readonly programs: readonly string[];
  /** Arguments that make the program print what `version` matches. */
  readonly askVersion: readonly string[];
  readonly version: RegExp;
  /** Finds the real program, since a version manager's shim may choose another in the build's folder. */
  readonly locate?: { readonly ask: readonly string[]; readonly pattern?: RegExp; readonly rest?: string };
  /** The programs beside it that belong to it. */
  readonly companions: readonly string[];
  /** A companion without which it is not the whole tool. */
  readonly requires?: string;
  /** The variable that names the folder above its programs. */
  readonly homeVariable?: string;
  readonly variables?: Readonly<Record<string, string>>;
}

const node: KnownTool = {
  package: 'nodejs',
  programs: ['node'],
  askVersion: ['--version'],
  version: /^v(\d[\d.]*)\s/,
  locate: { ask: ['-p', 'process.execPath'] },
  companions: ['npm', 'npx', 'corepack'],
  requires: 'npm',
};

const java: KnownTool = {
  package: 'openjdk',
  programs: ['java'],
  askVersion: ['-version'],
  // Java 8 calls itself 1.8.
  version: / version "(?:1\.)?(\d[\d.]*)["_]/,
  locate: {
    ask: ['-XshowSettings:properties', '-version'],
    pattern: /java\.home = (.+?)(?:[\\/]jre)?\r?$/m,
    rest: 'bin/java',
  },
  companions: ['javac', 'jar', 'javadoc', 'javap', 'jlink', 'jpackage', 'jshell', 'keytool', 'jarsigner'],
  requires: 'javac',
  homeVariable: 'JAVA_HOME',
};

const KNOWN = new Map<string, KnownTool>(
  Object.entries({
    node,
    nodejs: node,
    java,
    openjdk: java,
    python: {
      package: 'python',
      extras: ['pip'],
      programs: ['python3', 'python'],
      askVersion: ['--version'],
      version: /^Python (\d[\d.]*)\s/,
      locate: { ask: ['-c', 'import sys; print(sys.executable)'] },
      companions: ['pip', 'pip3', 'python3-config'],
    },
    go: {
      package: 'go',
      programs: ['go'],
      askVersion: ['version'],
      version: /^go version go(\d[\d.]*)\s/,
      locate: { ask: ['env', 'GOROOT'], rest: 'bin/go' },
      companions: ['gofmt'],
      homeVariable: 'GOROOT',
      // Otherwise Go downloads the version that go.mod names.
      variables: { GOTOOLCHAIN: 'local' },
    },
    rust: {
      package: 'rust',
      programs: ['rustc'],
      askVersion: ['--version'],
      version: /^rustc (\d[\d.]*)\s/,
      locate: { ask: ['--print', 'sysroot'], rest: 'bin/rustc' },
      companions: ['cargo', 'rustdoc', 'rustfmt', 'cargo-fmt', 'cargo-clippy', 'clippy-driver'],
      requires: 'cargo',
    },
    ruby: {
      package: 'ruby',
      programs: ['ruby'],
      askVersion: ['--version'],
      version: /^ruby (\d[\d.]*)(?:p\d+)?\s/,
      locate: { ask: ['-rrbconfig', '-e', 'puts RbConfig.ruby'] },
      companions: ['gem', 'bundle', 'bundler', 'rake', 'irb'],
    },
    cmake: {
      package: 'cmake',
      programs: ['cmake'],
      askVersion: ['--version'],
      version: /^cmake version (\d[\d.]*)\s/,
      companions: ['ctest', 'cpack'],
    },
  }),
);

export function knownTool(name: string): KnownTool | undefined {
  return KNOWN.get(name);
}

export function packageOf(name: string): string {
  return knownTool(name)?.package ?? name;
}
