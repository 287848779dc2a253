import { attempt, Call, type Rule, ruleFor, type Rules, unsupported, Untranslatable } from './call.ts';
import { perforceServer } from './checkouts.ts';
import type { Draft, Fields } from './draft.ts';
import { isObject, type PythonObject, type Value } from './recording.ts';
import { repositoryFor } from './repositories.ts';
import { secret } from './templates.ts';
import { duration, flag, number, text, texts } from './values.ts';

/** The branches that a Buildbot poller watched. Headrace polls every branch, so its schedulers must filter by these. */
export interface Poller {
  readonly repository: string;
  readonly project: string | undefined;
  /** Undefined if the poller watched every branch. */
  readonly branches: string[] | undefined;
}

const POLL_INTERVAL = ['pollInterval', 'pollinterval', 'poll_interval'];

function poller(positions: string[], read: (call: Call) => Fields & { watched?: string[] }): Rule<Poller> {
  return {
    positions,
    translate(call) {
      const { watched, ...options } = read(call);
      const pollInterval = call.get(POLL_INTERVAL, duration) ?? '10m';
      const { name, entry } = repositoryFor(call, {
        ...options,
        pollInterval,
        category: call.get('category', text),
      });
      const project = call.get('project', text);
      call.leaveOut(
        'note',
        ['workdir', 'cachepath', 'pollAtLaunch', 'name'],
        'Headrace names its repositories, keeps their state and polls at its start.',
      );
      call.finish();
      entry.notes.push(...call.entry.notes);
      return { repository: name, project, branches: watched };
    },
  };
}

function watchedBranches(call: Call, fallback: string): string[] | undefined {
  if (call.peek('branches') === null || call.peek('branches') === undefined)
    return [call.get('branch', text) ?? fallback];
  return call.get('branches', (value) => (value === true ? undefined : texts(value, call)));
}

/** Converts the `split_file` of a Subversion poller. Gives undefined for a repository without branches. */
function splitFile(value: Value, call: Call): string | undefined {
  if (isObject(value, 'name') && value.label === 'split_file_alwaystrunk') return undefined;
  if (isObject(value, 'name', 'function') && value.label === 'split_file_branches') {
    if (value.kind === 'function')
      call.say('note', "Your split_file_branches is taken to do what Buildbot's does.");
    return 'branches';
  }
  throw new Untranslatable(
    'it is a Python function. Say the same with splitFile, splitPattern or splitFunction',
  );
}

function addSource(call: Call, name: string, fields: Fields): undefined {
  call.entry.set({
    ...fields,
    pollInterval: call.get(POLL_INTERVAL, duration),
    category: call.get('category', text),
  });
  call.finish();
  call.draft.add('changeSources', name, call.entry, { isNameFree: true });
}

function maildir(format: string): Rule<undefined> {
  return {
    positions: ['maildir', 'prefix'],
    translate: (call) =>
      addSource(call, 'commit-mail', {
        type: 'maildir',
        maildir: call.need('maildir', text),
        format,
        prefix: call.get('prefix', text),
      }),
  };
}

const freshCvs = unsupported(
  'Twisted\'s PB protocol is left out. Have CVSToys send mail, and read it with a maildir source of "format: freshcvs"',
);

const rules: Rules<Poller | undefined> = {
  GitPoller: poller(['repourl', 'branches', 'branch'], (call) => ({
    type: 'git',
    url: call.need('repourl', text),
    watched: watchedBranches(call, 'master'),
  })),
  HgPoller: poller(['repourl', 'branch', 'branches'], (call) => ({
    type: 'hg',
    url: call.need('repourl', text),
    watched: watchedBranches(call, 'default'),
  })),
  SVNPoller: poller(
    ['svnurl', 'split_file', 'svnuser', 'svnpasswd', 'pollinterval', 'histmax', 'svnbin'],
    (call) => {
      const given = call.peek('split_file');
      const isSplit = isObject(given) && given.label !== 'split_file_alwaystrunk';
      return {
        type: 'svn',
        [isSplit ? 'baseUrl' : 'url']: call.need(['svnurl', 'repourl'], text),
        splitFile: call.get('split_file', splitFile),
        username: call.get('svnuser', text),
        password: call.get('svnpasswd', secret('svn-password')),
        histmax: call.get('histmax', number),
        svnbin: call.get('svnbin', text),
      };
    },
  ),
  P4Source: poller(['p4port', 'p4user', 'p4passwd', 'p4base', 'p4bin', 'split_file'], (call) => ({
    type: 'p4',
    ...perforceServer(call),
    splitFile: call.get('split_file', splitFile),
    histmax: call.get('histmax', number),
  })),
  BzrPoller: poller(['url', 'poll_interval', 'blame_merge_author', 'branch_name'], (call) => ({
    type: 'bzr',
    url: call.need('url', text),
    defaultBranch: call.get('branch_name', text),
    blameMergeAuthor: call.get('blame_merge_author', flag),
  })),
  BonsaiPoller: {
    positions: ['bonsaiURL', 'module', 'branch', 'tree', 'cvsroot', 'pollInterval'],
    translate: (call) =>
      addSource(call, 'bonsai', {
        type: 'bonsai',
        url: call.need('bonsaiURL', text),
        ...Object.fromEntries(
          ['module', 'branch', 'tree', 'cvsroot'].map((key) => [key, call.get(key, text)]),
        ),
      }),
  },
  FCMaildirSource: maildir('freshcvs'),
  SyncmailMaildirSource: maildir('syncmail'),
  BonsaiMaildirSource: maildir('bonsai'),
  SVNCommitEmailMaildirSource: maildir('svn'),
  FreshCVSSource: freshCvs,
  FreshCVSSourceNewcred: freshCvs,
  FreshCVSSourceOldcred: freshCvs,
};

export function addChangeSources(draft: Draft, objects: PythonObject[]): Poller[] {
  return objects
    .filter(({ kind }) => kind !== 'PBChangeSource')
    .flatMap(
      (object) =>
        attempt(draft, 'changeSources', object, () => {
          const { positions, translate } = ruleFor(rules, object);
          return translate(new Call(draft, object, positions));
        }) ?? [],
    );
}

/** Completes the repositories' entries. Call it once the steps have named their repositories. */
export function completeRepositories(draft: Draft, sources: PythonObject[]): void {
  const repositories = [...draft.entries('repositories').values()];
  const only = repositories.length === 1 ? repositories[0] : undefined;
  for (const entry of repositories.filter((each) => draft.checkedOut.size > 0 && !draft.checkedOut.has(each)))
    entry.say(
      'todo',
      'No step checks this repository out. If one reaches it by another URL, merge the two entries, so that builds get the revision that changed.',
    );
  for (const object of sources.filter(({ kind }) => kind === 'PBChangeSource')) {
    const call = new Call(draft, object, ['user', 'passwd', 'port', 'prefix'], draft.head('changeSources'));
    call.say(
      'todo',
      'PBChangeSource needs no entry, but its hooks must now call "headrace sendchange". "headrace hook install" writes one.',
    );
    only?.set({ prefix: call.get('prefix', text) });
    call.leaveOut('todo', ['prefix'], 'Give it to "headrace sendchange --prefix".');
    call.leaveOut(
      'note',
      ['user', 'passwd', 'port'],
      'A hook uses the token of a user with the role "report".',
    );
    call.finish();
  }
  for (const entry of repositories.filter(({ fields }) => fields.pollInterval === undefined)) {
    if (only && draft.entries('changeSources').size === 0) {
      const { type, baseUrl } = entry.fields;
      if (type === 'arch' || (baseUrl !== undefined && type !== 'svn'))
        entry.say('todo', 'Only its default branch is polled. List the others under "branches".');
      entry.say(
        'note',
        'Buildbot did not poll this repository. Headrace does, every minute, so it needs no hook.',
      );
    } else {
      entry.set({ pollInterval: 0 });
      entry.say(
        'note',
        'Buildbot did not poll this repository. To build its commits with no hook, give it a pollInterval.',
      );
    }
  }
}
