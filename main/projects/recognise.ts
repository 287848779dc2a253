import { stepsMadeBy } from '../config/editing/expand-factory.ts';
import type { Catalog } from '../sdk/catalog.ts';
import type { WrittenStep } from '../sdk/factory.ts';
import { cargoRecipe, cmakeRecipe, goRecipe, makeRecipe, mesonRecipe } from './kinds/compiled.ts';
import type { Kind, ProjectFiles } from './kinds/kind.ts';
import { nodeRecipe } from './kinds/node.ts';
import { pythonRecipe } from './kinds/python.ts';

export interface Recognised {
  readonly label: string;
  readonly evidence: string;
  readonly tools?: Record<string, string>;
  readonly steps: WrittenStep[];
}

/** Likeliest first: a Makefile, a package.json or a requirements.txt often only serves a project of another kind. */
const KINDS: Kind[] = [
  { label: 'Cargo', markerFiles: ['Cargo.toml'], recipe: cargoRecipe },
  { label: 'Go', markerFiles: ['go.mod'], recipe: goRecipe },
  {
    label: 'Maven',
    markerFiles: ['pom.xml'],
    recipe: ({ names }) => ({ factory: { type: 'maven', ...(names.has('mvnw') && { maven: './mvnw' }) } }),
  },
  { label: 'CMake', markerFiles: ['CMakeLists.txt'], recipe: cmakeRecipe },
  {
    label: 'Autoconf',
    markerFiles: ['configure', 'configure.ac', 'configure.in'],
    recipe: (_files, markerFile) => ({ factory: { type: 'autoconf', reconf: markerFile !== 'configure' } }),
  },
  { label: 'Meson', markerFiles: ['meson.build'], recipe: mesonRecipe },
  { label: 'Perl', markerFiles: ['Makefile.PL'], recipe: () => ({ factory: { type: 'cpan' } }) },
  {
    label: 'Python',
    markerFiles: ['pyproject.toml', 'setup.py', 'setup.cfg', 'pytest.ini', 'tox.ini'],
    recipe: pythonRecipe,
  },
  { label: 'npm', markerFiles: ['package.json'], recipe: nodeRecipe },
  { label: 'Python', markerFiles: ['requirements.txt'], recipe: pythonRecipe },
  { label: 'Make', markerFiles: ['GNUmakefile', 'makefile', 'Makefile'], recipe: makeRecipe },
];

export async function recognise(files: ProjectFiles, catalog: Catalog): Promise<Recognised[]> {
  const found: Recognised[] = [];
  for (const kind of KINDS) {
    const evidence = kind.markerFiles.find((markerFile) => files.names.has(markerFile));
    if (evidence === undefined || found.some(({ label }) => label === kind.label)) continue;
    const { tools, steps = [], factory } = await kind.recipe(files, evidence);
    // A factory's first step is its own checkout.
    const made = factory ? stepsMadeBy(catalog, factory).slice(1) : [];
    const checkout = { ...checkoutOf(files), mode: 'copy' };
    found.push({ label: kind.label, evidence, tools, steps: [checkout, ...steps, ...made] });
  }
  return found;
}

export function checkoutOf({ names }: ProjectFiles): WrittenStep {
  return { type: 'checkout', ...(names.has('.gitmodules') && { submodules: true }) };
}
