import assert from 'node:assert/strict';
import { join } from 'node:path';
import { execa } from 'execa';
import { TestRepository } from '../../../support/git-repository.ts';
import { buildEverywhere } from '../build-everywhere.ts';
import type { Input } from '../input.ts';

/** One commit of many files is polled, and built by 200 builders at once. */
export const input: Input = {
  size: 50_000,
  unit: 'files',
  async run(farm, size, measure) {
    const repository = await TestRepository.create(join(farm.folder, 'big'));
    await repository.commit({ README: '' });
    const files = Array.from(
      { length: size - 1 },
      (_, at) => `vendor/package-${at % 500}/lib/module-${at}.js`,
    );
    const commit = [
      'blob\nmark :1\ndata 0',
      'commit refs/heads/main\ncommitter Ada <ada@example.org> 1700000000 +0000',
      'data <<END\nVendor everything\n\nSee https://example.org/1\nEND\nfrom refs/heads/main^0',
      ...[...files, 'go'].map((file) => `M 100644 :1 ${file}`),
    ];
    const submit = async () => {
      await execa('git', ['fast-import', '--quiet'], {
        cwd: repository.folder,
        input: `${commit.join('\n')}\n`,
      });
      await farm.client.post('/repositories/big/poll');
    };
    await buildEverywhere(farm, { builders: 200, repository: repository.folder, submit }, measure);
    assert.equal((await farm.show({ builder: 'b199', number: 1 })).changes[0].files.length, size);
  },
};
