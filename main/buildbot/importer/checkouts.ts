import { type Call, type Rule, type Rules, Untranslatable } from './call.ts';
import type { Fields } from './draft.ts';
import { isObject, type Value } from './recording.ts';
import { onlyRepository, repositoryAt, repositoryFor } from './repositories.ts';
import { secret, template } from './templates.ts';
import { duration, flag, number, text, texts, unexpected } from './values.ts';

/** `locate` gives the repository's options, and `branch` for the step. */
function checkout(type: string, positions: string[], locate: (call: Call) => Fields): Rule {
  return {
    positions,
    translate(call) {
      const isFromChange = isObject(call.peek('repourl'), 'Property') && call.get('repourl', () => true);
      const { branch, submodules, ...options } = isFromChange ? gitOptions(call) : locate(call);
      const repository = isFromChange ? onlyRepository(call.draft, type) : adopt(call, { type, ...options });
      const entry = call.draft.entries('repositories').get(repository);
      call.draft.checkedOut.add(entry);
      call.entry.set({
        type: 'checkout',
        repository,
        mode: modeOf(call),
        branch: branch === entry?.fields.defaultBranch ? undefined : branch,
        submodules,
        workdir: call.get('workdir', template),
        alwaysUseLatest: call.get('alwaysUseLatest', flag),
        timeout: call.get('timeout', duration),
        retry: call.get('retry', retry),
      });
      if (call.entry.fields.alwaysUseLatest && branch !== undefined)
        call.say(
          'todo',
          "With alwaysUseLatest, later Buildbots keep to the step's branch. Here a build's own branch comes first, unless the step has a repository entry of its own.",
        );
      call.leaveOut(
        'note',
        ['shallow', 'reference', 'progress', 'retryFetch', 'clobberOnFailure'],
        'The master sends a worker only what it lacks, and replaces a damaged clone.',
      );
      call.leaveOut(
        'todo',
        ['sshPrivateKey', 'sshHostKey', 'sshKnownHosts'],
        "The master fetches with its user's own SSH set-up.",
      );
    },
  };
}

function adopt(call: Call, options: Fields): string {
  const { defaultBranch, ...rest } = options;
  const { name, entry } = repositoryFor(call, rest);
  // The first step to name a branch gives the default, and the others keep theirs.
  entry.set({ defaultBranch: entry.fields.defaultBranch ?? defaultBranch });
  return name;
}

/** Since Buildbot 0.8.4 the four modes are a `mode` and a `method`. */
function modeOf(call: Call): string | undefined {
  const mode = call.get('mode', text);
  const method = call.get('method', text);
  if (mode === 'incremental') return 'update';
  if (mode !== 'full') return mode;
  return method === 'clobber' || method === 'export' ? method : 'copy';
}

function retry(value: Value): Fields {
  const [delay = null, repeats = null] = Array.isArray(value) ? value : [];
  return { repeats: number(repeats), delay: duration(delay) };
}

function gitOptions(call: Call): Fields {
  const branch = call.get('branch', template);
  return { branch: branch === 'HEAD' ? undefined : branch, submodules: call.get('submodules', flag) };
}

function withBranch(branch: string | undefined): Fields {
  return { defaultBranch: branch, branch };
}

/** Locates a repository that has one branch at `repourl`, or a branch in each folder under `baseURL`. */
function urlOrBase(call: Call): Fields {
  const branch = withBranch(call.get('defaultBranch', text));
  const baseUrl = call.get('baseURL', text);
  return {
    ...(baseUrl === undefined ? { url: call.need(['repourl', 'svnurl'], text) } : { baseUrl }),
    ...branch,
  };
}

function subversion(call: Call): Fields {
  const place = urlOrBase(call);
  const credentials = {
    username: call.get('username', text),
    password: call.get('password', secret('svn-password')),
  };
  // A poller of the whole project sees the branch that this URL names.
  const [, base, branch] = /^(.+)\/(trunk|branches\/[^/]+)\/?$/.exec(String(place.url)) ?? [];
  const polled = base === undefined ? undefined : repositoryAt(call.draft, base);
  const isSplit =
    polled !== undefined && call.draft.entries('repositories').get(polled)?.fields.baseUrl !== undefined;
  return { ...(isSplit ? { baseUrl: base, ...withBranch(branch) } : place), ...credentials };
}

function arch(client: string | undefined): Rule {
  return checkout('arch', ['url', 'version', 'archive'], (call) => ({
    url: call.need('url', text),
    version: call.need('version', text),
    archive: call.get('archive', text),
    client,
  }));
}

function views(value: Value): Fields[] {
  if (!Array.isArray(value)) throw unexpected(value, 'a list of pairs');
  return value.map((view) => {
    if (!Array.isArray(view)) throw new Untranslatable('each view must be a pair');
    return { depot: text(view[0] ?? null), client: text(view[1] ?? null) };
  });
}

function clientName(value: Value, call: Call): string {
  if (typeof value !== 'string') return template(value, call);
  return value.replaceAll('%(slave)s', '%(workername)s').replace(/%\(build(er)?\)s/g, '%(buildername)s');
}

export function perforceServer(call: Call): Fields {
  return {
    p4base: call.need('p4base', text),
    p4port: call.get('p4port', text),
    p4user: call.get('p4user', text),
    p4passwd: call.get('p4passwd', secret('p4-password')),
    p4bin: call.get('p4bin', text),
  };
}

const git = checkout('git', ['repourl', 'branch'], (call) => ({
  url: call.need('repourl', text),
  ...gitOptions(call),
}));

export const checkouts: Rules = {
  Git: git,
  GitHub: git,
  GitLab: git,
  SVN: checkout('svn', ['svnurl', 'baseURL', 'defaultBranch'], subversion),
  Mercurial: checkout('hg', ['repourl', 'baseURL', 'defaultBranch'], (call) => {
    const isByFolder =
      call.get('branchType', text) !== 'inrepo' && typeof call.peek('defaultBranch') === 'string';
    const { url, ...rest } = urlOrBase(call);
    return url === undefined ? rest : { [isByFolder ? 'baseUrl' : 'url']: url, ...rest };
  }),
  Bzr: checkout('bzr', ['repourl', 'baseURL', 'defaultBranch'], urlOrBase),
  Darcs: checkout('darcs', ['repourl', 'baseURL', 'defaultBranch'], urlOrBase),
  CVS: checkout('cvs', ['cvsroot', 'cvsmodule'], (call) => ({
    cvsroot: call.need('cvsroot', text),
    cvsmodule: call.need('cvsmodule', text),
    ...withBranch(call.get('branch', text)),
    globalOptions: call.get('global_options', texts),
    checkoutDelay: call.get('checkoutDelay', duration),
    password: call.get('login', (value) =>
      typeof value === 'string' ? secret('cvs-password')(value, call) : undefined,
    ),
  })),
  Arch: arch(undefined),
  Bazaar: arch('baz'),
  P4: checkout('p4', ['p4base', 'defaultBranch', 'p4port', 'p4user', 'p4passwd'], (call) => ({
    ...perforceServer(call),
    ...withBranch(call.get(['defaultBranch', 'p4branch'], text)),
    p4client: call.get('p4client', clientName),
    p4extraViews: call.get('p4extra_views', views),
  })),
};
