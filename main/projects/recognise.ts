/** The top folder of a project's default branch. */
export interface ProjectFiles {
  readonly names: ReadonlySet<string>;
  /** Empty for a file that is missing or too large. */
  read(name: string): Promise<string>;
}

export interface Recognised {
  readonly label: string;
  readonly evidence: string;
  /** The builder's `factory` option, as `farm.yaml` would have it. */
  readonly factory: Record<string, unknown>;
}

interface Kind {
  readonly label: string;
  readonly signs: string[];
  factory(files: ProjectFiles, sign: string): Recognised['factory'] | Promise<Recognised['factory']>;
}

/** Likeliest first: a Makefile or a package.json often only serves a project of another kind. */
const KINDS: Kind[] = [
  { label: 'Cargo', signs: ['Cargo.toml'], factory: () => ({ type: 'cargo' }) },
  { label: 'Go', signs: ['go.mod'], factory: () => ({ type: 'go' }) },
  {
    label: 'Maven',
    signs: ['pom.xml'],
    factory: ({ names }) => ({ type: 'maven', ...(names.has('mvnw') && { maven: './mvnw' }) }),
  },
  { label: 'CMake', signs: ['CMakeLists.txt'], factory: () => ({ type: 'cmake' }) },
  {
    label: 'Autoconf',
    signs: ['configure', 'configure.ac', 'configure.in'],
    factory: (_files, sign) => ({ type: 'autoconf', reconf: sign !== 'configure' }),
  },
  { label: 'Perl', signs: ['Makefile.PL'], factory: () => ({ type: 'cpan' }) },
  {
    label: 'Python',
    signs: ['pyproject.toml', 'setup.py', 'setup.cfg', 'pytest.ini', 'tox.ini'],
    factory: () => ({ type: 'pytest' }),
  },
  { label: 'npm', signs: ['package.json'], factory: nodeFactory },
  { label: 'Make', signs: ['GNUmakefile', 'makefile', 'Makefile'], factory: makeFactory },
];

export function recognise(files: ProjectFiles): Promise<Recognised[]> {
  return Promise.all(
    KINDS.flatMap((kind) => {
      const evidence = kind.signs.find((sign) => files.names.has(sign));
      return evidence === undefined ? [] : { kind, evidence };
    }).map(async ({ kind, evidence }) => ({
      label: kind.label,
      evidence,
      factory: await kind.factory(files, evidence),
    })),
  );
}

async function nodeFactory(files: ProjectFiles): Promise<Recognised['factory']> {
  const installers = {
    'pnpm-lock.yaml': ['pnpm', 'install', '--frozen-lockfile'],
    'yarn.lock': ['yarn', 'install', '--frozen-lockfile'],
    'package-lock.json': ['npm', 'ci'],
  };
  const [, install = ['npm', 'install']] =
    Object.entries(installers).find(([lock]) => files.names.has(lock)) ?? [];
  const { build, test } = scriptsIn(await files.read('package.json'));
  // What `npm init` writes as the test script only fails.
  const hasTests = typeof test === 'string' && !test.includes('no test specified');
  return {
    type: 'npm',
    install,
    compile: build !== undefined && ['npm', 'run', 'build'],
    ...(!hasTests && { test: false }),
  };
}

function scriptsIn(manifest: string): Record<string, unknown> {
  try {
    return (JSON.parse(manifest) as { scripts?: Record<string, unknown> }).scripts ?? {};
  } catch {
    return {};
  }
}

async function makeFactory(files: ProjectFiles, makefile: string): Promise<Recognised['factory']> {
  const rules = (await files.read(makefile)).matchAll(/^([^\s#:=][^\n#:=]*):(?!:?=)/gm);
  const targets = [...rules].flatMap(([, names = '']) => names.trim().split(/\s+/));
  const target = ['check', 'test'].find((name) => targets.includes(name));
  return {
    type: 'autoconf',
    configure: false,
    compile: ['make'],
    test: target !== undefined && ['make', target],
  };
}
