import type { Catalog } from '../sdk/catalog.ts';
import { arch } from './arch/arch.ts';
import { bzr } from './bzr/bzr.ts';
import { cvs } from './cvs/cvs.ts';
import { darcs } from './darcs/darcs.ts';
import { git } from './git/git.ts';
import { hg } from './hg/hg.ts';
import { p4 } from './p4/p4.ts';
import { svn } from './svn/svn.ts';

export const versionControlSystems: Catalog['repositories'] = { git, svn, hg, bzr, darcs, cvs, arch, p4 };
