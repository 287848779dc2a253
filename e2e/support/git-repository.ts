import { mkdir, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { execa } from 'execa';

const ENV = {
  GIT_CONFIG_GLOBAL: '/dev/null',
  GIT_COMMITTER_NAME: 'tester',
  GIT_COMMITTER_EMAIL: 'tester@example.org',
};

/** A real git repository with a work tree, on the branch `main`. */
export class TestRepository {
  private constructor(readonly folder: string) {}

  static async create(folder: string): Promise<TestRepository> {
    await mkdir(folder, { recursive: true });
    const repository = new TestRepository(folder);
    await repository.git('init', '--quiet', '--initial-branch=main');
    return repository;
  }

  async git(...args: string[]): Promise<string> {
    const env = {
      ...ENV,
      GIT_AUTHOR_NAME: ENV.GIT_COMMITTER_NAME,
      GIT_AUTHOR_EMAIL: ENV.GIT_COMMITTER_EMAIL,
    };
    return (await execa('git', args, { cwd: this.folder, env })).stdout;
  }

  /** Adds a commit to each of the branches `topic/0` and up. A missing branch starts at `main`. */
  async commitOnBranches(count: number): Promise<void> {
    const present = new Set((await this.git('for-each-ref', '--format=%(refname)')).split('\n'));
    const commits = Array.from({ length: count }, (_, index) => {
      const ref = `refs/heads/topic/${index}`;
      const parent = present.has(ref) ? `${ref}^0` : 'refs/heads/main';
      const committer = 'committer tester <tester@example.org> now';
      return `commit ${ref}\n${committer}\ndata <<END\nWork on ${index}\nEND\nfrom ${parent}\n`;
    });
    const options = { cwd: this.folder, env: ENV, input: commits.join('\n') };
    await execa('git', ['fast-import', '--quiet', '--date-format=now'], options);
  }

  /** Commits these files, and gives the revision. Null deletes a file. */
  async commit(
    files: Record<string, string | Buffer | null>,
    { message = 'Change files', author = 'tester' } = {},
  ) {
    for (const [name, content] of Object.entries(files)) {
      const file = join(this.folder, name);
      await mkdir(dirname(file), { recursive: true });
      await (content === null ? rm(file) : writeFile(file, content));
    }
    await this.git('add', '--all');
    await this.git('commit', '--allow-empty', '-m', message, `--author=${author} <${author}@example.org>`);
    return this.git('rev-parse', 'HEAD');
  }
}
