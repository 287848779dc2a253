import { expect, test } from 'vitest';
import { importLines } from './import.fixture.ts';

test('each kind of source step becomes a repository and a checkout', async () => {
  const { farm, steps, unfinished, vault } = await importLines(`
from buildbot.steps.source import *
f.addSteps([
    SVN(baseURL='svn://example.org/a/', defaultBranch='trunk', username='ci', password='svn word', mode='export'),
    Mercurial(repourl='https://ann:hg%20word@example.org/b', mode='full', method='clobber', retry=(30, 2)),
    Bzr(baseURL='bzr://example.org/c/', defaultBranch='main', mode='full'),
    Darcs(repourl='https://example.org/d', alwaysUseLatest=True),
    CVS(cvsroot=':pserver:ann:cvs-word@example.org:/cvs', cvsmodule='e', branch='stable', checkoutDelay=10),
    Bazaar(url='https://example.org/g', version='g--main--1', archive='ann@example.org--g'),
    P4(p4base='//depot/h/', defaultBranch='trunk', p4client='bb_%(slave)s', p4extra_views=[('//depot/x', 'x')]),
])`);
  expect(unfinished).toEqual([]);
  expect(Object.values(farm.repositories).map(({ pollInterval }) => pollInterval)).toEqual(Array(7).fill(0));
  expect(farm.repositories).toMatchObject({
    a: {
      type: 'svn',
      baseUrl: 'svn://example.org/a/',
      defaultBranch: 'trunk',
      username: 'ci',
      password: '%(secret:svn-password)s',
    },
    b: { type: 'hg', url: 'https://example.org/b', username: 'ann', password: '%(secret:b-password)s' },
    c: { type: 'bzr', baseUrl: 'bzr://example.org/c/', defaultBranch: 'main' },
    d: { type: 'darcs', url: 'https://example.org/d' },
    e: {
      type: 'cvs',
      cvsroot: ':pserver:ann@example.org:/cvs',
      cvsmodule: 'e',
      defaultBranch: 'stable',
      checkoutDelay: '10s',
    },
    g: { type: 'arch', client: 'baz', version: 'g--main--1', archive: 'ann@example.org--g' },
    h: { type: 'p4', p4client: 'bb_%(workername)s', p4extraViews: [{ depot: '//depot/x', client: 'x' }] },
  });
  expect(await Promise.all(['b-password', 'e-password'].map((name) => vault.get(name)))).toEqual([
    'hg word',
    'cvs-word',
  ]);
  expect(steps.slice(0, 4)).toEqual([
    { type: 'checkout', repository: 'a', mode: 'export' },
    { type: 'checkout', repository: 'b', mode: 'clobber', retry: { repeats: 2, delay: '30s' } },
    { type: 'checkout', repository: 'c', mode: 'copy' },
    { type: 'checkout', repository: 'd', alwaysUseLatest: true },
  ]);
});

test('a poller and the steps of one repository share an entry', async () => {
  const { farm, steps, unfinished } = await importLines(`
from buildbot.changes.svnpoller import SVNPoller, split_file_branches
c['change_source'] = SVNPoller('svn://example.org/kiln', split_file=split_file_branches, pollinterval=30)
f.addStep(steps.SVN(baseURL='svn://example.org/kiln/', defaultBranch='trunk'))
f.addStep(steps.SVN(svnurl='svn://example.org/kiln/branches/2', workdir='old'))`);
  expect(unfinished).toEqual([]);
  expect(farm.repositories).toEqual({
    kiln: {
      type: 'svn',
      baseUrl: 'svn://example.org/kiln',
      splitFile: 'branches',
      pollInterval: '30s',
      defaultBranch: 'trunk',
    },
  });
  expect(steps.map(({ branch }) => branch)).toEqual([undefined, 'branches/2']);
});

test('a polled repository that no step checks out is listed', async () => {
  const { unfinished } = await importLines(`
c['change_source'] = changes.GitPoller('https://example.org/kiln.git')
f.addStep(steps.Git(repourl='git@example.org:kiln.git'))`);
  expect(unfinished).toEqual([expect.stringMatching(/^TODO 2: No step checks this repository out/)]);
});

test('mail, Bonsai and hooks still bring changes, and CVSToys is listed', async () => {
  const { farm, unfinished } = await importLines(`
f.addStep(steps.CVS(cvsroot='/srv/cvs', cvsmodule='kiln'))
c['change_source'] = [changes.SyncmailMaildirSource('~/mail', prefix='kiln/'),
    changes.BonsaiPoller('https://example.org/bonsai', 'kiln', 'HEAD', pollInterval=120),
    changes.PBChangeSource(prefix='trunk/'),
    changes.FreshCVSSource('example.org', 4519, 'ann', 'pw')]`);
  expect(farm.changeSources).toEqual({
    'commit-mail': { type: 'maildir', maildir: '~/mail', format: 'syncmail', prefix: 'kiln/' },
    bonsai: {
      type: 'bonsai',
      url: 'https://example.org/bonsai',
      module: 'kiln',
      branch: 'HEAD',
      pollInterval: '2m',
    },
  });
  expect(farm.repositories.kiln).toMatchObject({ prefix: 'trunk/', pollInterval: 0 });
  expect(unfinished).toEqual([
    expect.stringMatching(/^TODO 5: PBChangeSource .*"headrace sendchange"/),
    expect.stringMatching(/^TODO 6: FreshCVSSource is not carried over: .*format: freshcvs/),
  ]);
});
