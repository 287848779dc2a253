import { expect, onTestFinished, test } from 'vitest';
import { hashKeyFiles } from './hash-files.ts';

const files = { written: [], include: [], exclude: [] };

test.for(['platform', 'arch'])(
  'the same key files have another hash under another process.%s',
  async (name) => {
    const here = await hashKeyFiles({ files });
    expect(await hashKeyFiles({ files })).toEqual(here);

    const real = Object.getOwnPropertyDescriptor(process, name);
    onTestFinished(() => void Object.defineProperty(process, name, real));
    Object.defineProperty(process, name, { value: 'other' });
    expect((await hashKeyFiles({ files })).hash).not.toBe(here.hash);
  },
);
