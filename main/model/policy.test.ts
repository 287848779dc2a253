import { expect, test } from 'vitest';
import { buildKinds, kindOf, levelsServing, policyOf, policyOfView, trustLevelOf } from './policy.ts';

/** A cell has the value for a trusted build, and after a slash the one for an untrusted build, if that differs. */
const TABLE = `
                       branch          tag             pullRequest               try                bisection                run
  getsSecrets          yes/no          yes/no          yes/no                    yes/no             yes/no                   yes/no
  matchesGrants        yes/no          yes/no          no                        no                 yes/no                   no
  isConfined           no/yes          no/yes          no/yes                    no/yes             no/yes                   no/yes
  runsSideEffects      yes/no          yes/no          no                        no                 no                       no
  actsOutside          yes             yes             yes                       yes                no                       yes
  folder               -/.untrusted    -/.untrusted    -/.untrusted              .try/.untrusted    .bisect/.untrusted       .run/.untrusted
  updateMode           update/clobber  update/clobber  update/clobber            copy/clobber       copy/clobber             copy/clobber
  hasFixedRevisions    no              no              no                        no                 yes                      no
  merges               yes             yes             yes                       no                 no                       no
  isBackground         no              no              no                        no                 yes                      no
  canBeRebuilt         yes             yes             yes                       yes                no                       no
  isRetried            yes             yes             yes                       yes                yes                      no
  reusesResults        yes             yes             yes                       yes                no                       yes
  startsDependents     yes             yes             yes                       no                 yes                      no
  countsForStatus      yes             yes             no                        no                 no                       no
  countsForBranches    yes             no              no                        no                 no                       no
  inheritsVerdicts     yes             no              yes                       yes                yes                      yes
  countsForProblems    yes/no          no              no                        no                 no                       no
  hasUnlistedProblems  no              no              yes                       no                 no                       no
  isEvidence           yes/no          yes/no          no                        no                 yes/no                   no
  inTestHistory        always          always          never                     never              ifRepeat                 never
  baseline             branch          branch          without the pull request  without the patch  branch                   without the patch
  isReported           yes             yes             yes                       yes                no                       no
  reporterOption       -               -               pullRequests              tries              -                        tries
  headlineNote         -               -               -                         try                -                        try
  setsCommitStatus     yes             yes             yes                       no                 no                       no
  mailsAuthors         yes/no          yes/no          yes/no                    yes/no             yes/no                   yes/no
  notification         failure         failure         -                         result             -                        -
  belongsToRef         yes             yes             yes                       no                 no                       no
  retentionGroup       branch          tag             pullRequest               try                bisection                run
  properties           -/untrusted     -/untrusted     -/untrusted               try/try,untrusted  bisect/bisect,untrusted  try/try,untrusted
`;

function inWords(value) {
  if (typeof value === 'boolean') return value ? 'yes' : 'no';
  return String(typeof value === 'object' ? Object.keys(value ?? {}) : value) || '-';
}

test('each kind has the consequences that the table gives', () => {
  const consequences = Object.keys(policyOf({ kind: 'branch', trust: 'trusted' })).filter(
    (key) => key !== 'label',
  );
  const cell = (kind, consequence) => {
    const values = ['trusted', 'untrusted'].map((trust) => inWords(policyOf({ kind, trust })[consequence]));
    return [...new Set(values)].join('/');
  };
  const [kinds, ...rows] = TABLE.trim()
    .split('\n')
    .map((line) => line.trim().split(/ {2,}/));
  expect(kinds).toEqual(buildKinds);
  expect(
    Object.fromEntries(consequences.map((name) => [name, kinds.map((kind) => cell(kind, name))])),
  ).toEqual(Object.fromEntries(rows.map(([name, ...cells]) => [name, cells])));
});

test.each([
  [{}, 'branch'],
  [{ branch: 'pull/7/head' }, 'branch'],
  [{ branch: 'refs/tags/v1' }, 'tag'],
  [{ branch: 'refs/pull/7/head' }, 'pullRequest'],
  [{ branch: 'refs/merge-requests/7/head' }, 'pullRequest'],
  [{ branch: 'refs/pull/7/head', patch: 1 }, 'try'],
  [{ branch: 'main', commitRange: 1 }, 'bisection'],
  [{ run: { command: ['make'] } }, 'run'],
])('the source %j is of the kind %s', (source, kind) => {
  expect(kindOf(source)).toBe(kind);
});

test.each([
  [{ branch: null, try: false, untrusted: false }, 'branch', 'trusted'],
  [{ branch: 'refs/tags/v1', try: false, untrusted: false }, 'tag', 'trusted'],
  [{ branch: 'refs/pull/7/head', try: false, untrusted: true }, 'pullRequest', 'untrusted'],
  [{ branch: 'refs/pull/7/head', try: true, untrusted: false }, 'try', 'trusted'],
  [{ branch: 'main', try: false, bisect: true }, 'bisection', 'untrusted'],
  [{ branch: null, try: true, run: true, untrusted: false }, 'run', 'trusted'],
])('the view %j has the policy of a %s that is %s', (view, kind, trust) => {
  expect(policyOfView(view)).toEqual(policyOf({ kind, trust }));
});

test.each([
  ['branch', 'default', 'branch'],
  ['tag', 'default', 'default'],
  ['pullRequest', 'branch', 'branch'],
  ['try', 'default', 'default'],
  ['bisection', 'default', 'branch'],
])('a trusted %s has the level %s on the default branch, and %s elsewhere', (kind, ...levels) => {
  const levelsOf = (trust) =>
    [true, false].map((isDefault) =>
      trustLevelOf({ kind, trust }, { isOfDefaultBranch: isDefault, isOwnersTry: true }),
    );
  expect(levelsOf('trusted')).toEqual(levels);
  expect(levelsOf('untrusted')).toEqual(['untrusted', 'untrusted']);
});

test("another user's try never has the highest level, even if it is trusted with secrets", () => {
  const facts = { isOfDefaultBranch: true, isOwnersTry: false };
  expect(trustLevelOf({ kind: 'try', trust: 'trusted' }, facts)).toBe('branch');
});

test('a level of trust is served by itself and those above it', () => {
  expect(levelsServing('default')).toEqual(['default']);
  expect(levelsServing('branch')).toEqual(['branch', 'default']);
  expect(levelsServing('untrusted')).toEqual(['untrusted', 'branch', 'default']);
});
