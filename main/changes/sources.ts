import type { Catalog } from '../sdk/catalog.ts';
import { bonsai } from './bonsai/bonsai.ts';
import { maildir } from './mail/maildir.ts';

export const changeSources: Catalog['changeSources'] = { maildir, bonsai };
