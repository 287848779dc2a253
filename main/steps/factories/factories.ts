import type { Catalog } from '../../sdk/catalog.ts';
import { autoconf, cmake, meson, quick } from './native.ts';
import { cargo, cpan, go, maven, npm } from './package-managers.ts';
import { distutils, pytest, trial } from './python.ts';

export const factories: Catalog['factories'] = {
  autoconf,
  quick,
  cmake,
  meson,
  cpan,
  npm,
  cargo,
  go,
  maven,
  distutils,
  trial,
  pytest,
};
