/**
 * Migration n is at index n - 1, and `user_version` counts those applied. One that has been released is
 * never edited. Times are milliseconds since 1970.
 */
export const migrations: readonly string[] = [
  `
  CREATE TABLE settings (key TEXT PRIMARY KEY, json TEXT NOT NULL) STRICT, WITHOUT ROWID;

  CREATE TABLE users (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL UNIQUE COLLATE NOCASE,
    role TEXT NOT NULL,
    passwordHash TEXT,
    createdAt INTEGER NOT NULL
  ) STRICT;

  CREATE TABLE tokens (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    user INTEGER NOT NULL REFERENCES users ON DELETE CASCADE,
    hash TEXT NOT NULL UNIQUE,
    label TEXT NOT NULL,
    role TEXT NOT NULL,
    createdAt INTEGER NOT NULL,
    usedAt INTEGER
  ) STRICT;

  -- With no user, it is the owner's.
  CREATE TABLE sessions (
    hash TEXT PRIMARY KEY,
    user INTEGER REFERENCES users ON DELETE CASCADE,
    token INTEGER REFERENCES tokens ON DELETE CASCADE,
    expiresAt INTEGER NOT NULL
  ) STRICT, WITHOUT ROWID;

  CREATE TABLE audit (
    id INTEGER PRIMARY KEY,
    time INTEGER NOT NULL,
    who TEXT NOT NULL,
    address TEXT NOT NULL,
    action TEXT NOT NULL,
    subject TEXT NOT NULL
  ) STRICT;

  CREATE TABLE changes (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    repository TEXT,
    who TEXT NOT NULL,
    revision TEXT,
    branch TEXT,
    onDefaultBranch INTEGER NOT NULL,
    category TEXT,
    comments TEXT NOT NULL,
    committedAt INTEGER NOT NULL,
    receivedAt INTEGER NOT NULL,
    files TEXT NOT NULL,
    overtakenBy INTEGER
  ) STRICT;
  CREATE INDEX changesByTime ON changes (receivedAt);
  CREATE INDEX changesByRevision ON changes (revision);
  CREATE INDEX changesByAuthor ON changes (who, committedAt);

  CREATE TABLE changeRoutes (
    change INTEGER NOT NULL REFERENCES changes ON DELETE CASCADE,
    route TEXT NOT NULL,
    PRIMARY KEY (change, route)
  ) STRICT, WITHOUT ROWID;

  CREATE TABLE patches (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    repository TEXT NOT NULL,
    base TEXT NOT NULL,
    data BLOB NOT NULL
  ) STRICT;

  CREATE TABLE buildsets (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    scheduler TEXT,
    reason TEXT NOT NULL,
    owner TEXT,
    repository TEXT,
    branch TEXT,
    revision TEXT,
    exact INTEGER NOT NULL,
    clean INTEGER NOT NULL,
    untrusted INTEGER NOT NULL,
    patch INTEGER REFERENCES patches,
    -- Set if it is a probe: one build of the bisection of that span.
    span INTEGER,
    -- The set whose pins this one shares, if not its own.
    sameSourceAs INTEGER,
    follows INTEGER,
    rebuildOf INTEGER,
    schedulerProperties TEXT NOT NULL,
    properties TEXT NOT NULL,
    parentStep INTEGER REFERENCES steps ON DELETE SET NULL,
    awaited INTEGER NOT NULL,
    submittedAt INTEGER NOT NULL,
    failedAt INTEGER,
    finishedAt INTEGER,
    result TEXT
  ) STRICT;
  CREATE INDEX buildsetsByParent ON buildsets (parentStep) WHERE parentStep IS NOT NULL;
  CREATE INDEX buildsetsByScheduler ON buildsets (scheduler) WHERE scheduler IS NOT NULL;
  CREATE INDEX buildsetsByPatch ON buildsets (patch) WHERE patch IS NOT NULL;
  CREATE INDEX buildsetsBySameSource ON buildsets (sameSourceAs) WHERE sameSourceAs IS NOT NULL;
  CREATE INDEX buildsetsByFollowed ON buildsets (follows) WHERE follows IS NOT NULL;
  CREATE INDEX buildsetsByRebuilt ON buildsets (rebuildOf) WHERE rebuildOf IS NOT NULL;
  CREATE INDEX unfinishedBuildsets ON buildsets (id) WHERE result IS NULL;
  CREATE INDEX awaitedBuildsets ON buildsets (id) WHERE awaited AND result IS NULL;

  CREATE TABLE buildsetChanges (
    buildset INTEGER NOT NULL REFERENCES buildsets ON DELETE CASCADE,
    change INTEGER NOT NULL REFERENCES changes ON DELETE CASCADE,
    PRIMARY KEY (buildset, change)
  ) STRICT, WITHOUT ROWID;
  CREATE INDEX buildsetsByChange ON buildsetChanges (change);

  -- The revision that a set's first checkout settled on. '' is the default branch.
  CREATE TABLE pins (
    buildset INTEGER NOT NULL,
    repository TEXT NOT NULL,
    wantedBranch TEXT NOT NULL,
    branch TEXT,
    revision TEXT NOT NULL,
    PRIMARY KEY (buildset, repository, wantedBranch)
  ) STRICT, WITHOUT ROWID;

  CREATE TABLE requests (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    buildset INTEGER NOT NULL REFERENCES buildsets ON DELETE CASCADE,
    builder TEXT NOT NULL,
    priority INTEGER NOT NULL,
    -- Null while it is queued.
    build INTEGER REFERENCES builds ON DELETE SET NULL,
    retries INTEGER NOT NULL DEFAULT 0,
    result TEXT
  ) STRICT;
  CREATE INDEX requestsByBuildset ON requests (buildset);
  CREATE INDEX requestsByBuild ON requests (build) WHERE build IS NOT NULL;
  CREATE INDEX queuedRequests ON requests (builder) WHERE build IS NULL AND result IS NULL;

  CREATE TABLE builds (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    builder TEXT NOT NULL,
    number INTEGER NOT NULL,
    worker TEXT NOT NULL,
    instance INTEGER,
    -- Of the merged sets, the one whose source is built.
    buildset INTEGER NOT NULL REFERENCES buildsets,
    reason TEXT NOT NULL,
    repository TEXT,
    branch TEXT,
    revision TEXT,
    isTry INTEGER NOT NULL,
    isProbe INTEGER NOT NULL,
    isPullRequest INTEGER NOT NULL DEFAULT 0,
    -- The branch whose problems it opened and resolved, if any. '' stands for a builder with no source.
    trackedOn TEXT,
    pinned INTEGER NOT NULL DEFAULT 0,
    submittedAt INTEGER NOT NULL,
    startedAt INTEGER NOT NULL,
    finishedAt INTEGER,
    result TEXT,
    text TEXT NOT NULL DEFAULT '',
    eta INTEGER,
    waitedFor TEXT NOT NULL DEFAULT '',
    stopReason TEXT,
    stopResult TEXT,
    stoppedBy TEXT,
    -- The position of the last step that a stop applies to.
    stoppedStep INTEGER,
    properties TEXT NOT NULL,
    definition TEXT NOT NULL,
    UNIQUE (builder, number)
  ) STRICT;
  CREATE INDEX runningBuilds ON builds (id) WHERE result IS NULL;
  CREATE INDEX buildsByWorker ON builds (worker);
  CREATE INDEX buildsByBuildset ON builds (buildset);
  CREATE INDEX buildsByRevision ON builds (revision);
  CREATE INDEX buildsByBranch ON builds (branch);
  CREATE INDEX trackedBuilds ON builds (builder, trackedOn) WHERE trackedOn IS NOT NULL;
  CREATE INDEX buildsOnBranch ON builds (builder, branch, number);
  CREATE INDEX buildsByStart ON builds (startedAt);
  CREATE INDEX buildsByEnd ON builds (finishedAt);
  CREATE INDEX failedBuilds ON builds (finishedAt, builder, branch) WHERE result IN ('failure', 'exception');
  CREATE INDEX verdicts ON builds (builder, number, branch)
    WHERE NOT isTry AND NOT isProbe AND NOT isPullRequest AND result NOT IN ('cancelled', 'retry');
  CREATE INDEX verdictsByBranch ON builds (builder, branch, number)
    WHERE NOT isTry AND NOT isProbe AND NOT isPullRequest AND result NOT IN ('cancelled', 'retry');

  -- Every set that a build was started for, even if the request later went to another build.
  CREATE TABLE buildSources (
    build INTEGER NOT NULL REFERENCES builds ON DELETE CASCADE,
    buildset INTEGER NOT NULL REFERENCES buildsets ON DELETE CASCADE,
    PRIMARY KEY (build, buildset)
  ) STRICT, WITHOUT ROWID;
  CREATE INDEX buildsBySource ON buildSources (buildset);

  CREATE TABLE steps (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    build INTEGER NOT NULL REFERENCES builds ON DELETE CASCADE,
    position INTEGER NOT NULL,
    name TEXT NOT NULL,
    type TEXT NOT NULL,
    text TEXT NOT NULL DEFAULT '',
    waitingSince INTEGER,
    waitedFor TEXT NOT NULL DEFAULT '',
    startedAt INTEGER,
    finishedAt INTEGER,
    result TEXT,
    eta INTEGER,
    passed INTEGER NOT NULL DEFAULT 0,
    failed INTEGER NOT NULL DEFAULT 0,
    skipped INTEGER NOT NULL DEFAULT 0,
    errors INTEGER NOT NULL DEFAULT 0,
    warnings INTEGER NOT NULL DEFAULT 0,
    links TEXT NOT NULL DEFAULT '[]',
    metrics TEXT NOT NULL DEFAULT '{}',
    UNIQUE (build, position)
  ) STRICT;

  CREATE TABLE tests (
    id INTEGER PRIMARY KEY,
    build INTEGER NOT NULL,
    step INTEGER NOT NULL REFERENCES steps ON DELETE CASCADE,
    -- The order in which they are listed: 0 failed, 1 flaky, 2 passed, 3 skipped.
    rank INTEGER NOT NULL,
    suite TEXT NOT NULL,
    name TEXT NOT NULL,
    durationMs REAL,
    row INTEGER,
    message TEXT,
    output TEXT,
    muted INTEGER NOT NULL
  ) STRICT;
  CREATE INDEX testsInOrder ON tests (build, rank);
  CREATE INDEX testsByName ON tests (build, name);
  CREATE INDEX testsByDuration ON tests (build, durationMs DESC, id, rank);
  CREATE INDEX testsByStep ON tests (step);

  -- A test that both passed and failed on one revision.
  CREATE TABLE flakes (
    builder TEXT NOT NULL,
    suite TEXT NOT NULL,
    name TEXT NOT NULL,
    revision TEXT NOT NULL,
    seenAt INTEGER NOT NULL,
    PRIMARY KEY (builder, name, suite, revision)
  ) STRICT, WITHOUT ROWID;
  CREATE INDEX flakesByTime ON flakes (builder, seenAt);

  -- A null builder means all of them.
  CREATE TABLE mutes (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    builder TEXT,
    suite TEXT NOT NULL,
    name TEXT NOT NULL,
    reason TEXT NOT NULL,
    owner TEXT NOT NULL,
    until INTEGER NOT NULL
  ) STRICT;
  CREATE INDEX mutesByName ON mutes (name);

  -- The history between a good revision and a bad one. Its commits are read after it is added.
  CREATE TABLE spans (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    repository TEXT NOT NULL,
    good TEXT NOT NULL,
    bad TEXT NOT NULL,
    isRead INTEGER NOT NULL DEFAULT 0,
    UNIQUE (bad, good, repository)
  ) STRICT;

  CREATE TABLE spanCommits (
    span INTEGER NOT NULL REFERENCES spans ON DELETE CASCADE,
    position INTEGER NOT NULL,
    revision TEXT NOT NULL,
    parents TEXT NOT NULL,
    who TEXT NOT NULL,
    summary TEXT NOT NULL,
    committedAt INTEGER NOT NULL,
    PRIMARY KEY (span, position)
  ) STRICT, WITHOUT ROWID;

  -- It names builds by number, since it may outlast them. A null test means the step itself.
  CREATE TABLE problems (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    builder TEXT NOT NULL,
    branch TEXT NOT NULL,
    step TEXT NOT NULL,
    suite TEXT NOT NULL,
    test TEXT,
    message TEXT NOT NULL,
    -- Whether the test did not exist in the last good build.
    isNewTest INTEGER NOT NULL,
    goodNumber INTEGER,
    firstNumber INTEGER NOT NULL,
    lastNumber INTEGER NOT NULL,
    resolvedNumber INTEGER,
    failures INTEGER NOT NULL DEFAULT 1,
    openedAt INTEGER NOT NULL,
    resolvedAt INTEGER,
    span INTEGER REFERENCES spans,
    bisection TEXT,
    note TEXT NOT NULL DEFAULT '',
    -- The revisions that bisection has not ruled out. Null before it has ruled out any.
    suspects TEXT,
    culprit TEXT
  ) STRICT;
  CREATE INDEX openProblems ON problems (builder, branch) WHERE resolvedAt IS NULL;
  CREATE INDEX problemsByTest ON problems (test, step, builder);
  CREATE INDEX problemsBySpan ON problems (span) WHERE span IS NOT NULL;
  CREATE INDEX bisectedProblems ON problems (id) WHERE bisection = 'running';

  -- What each build of a bisection showed of a problem.
  CREATE TABLE sightings (
    problem INTEGER NOT NULL REFERENCES problems ON DELETE CASCADE,
    number INTEGER NOT NULL,
    revision TEXT NOT NULL,
    outcome TEXT NOT NULL,
    PRIMARY KEY (problem, number)
  ) STRICT, WITHOUT ROWID;

  CREATE TABLE diagnostics (
    id INTEGER PRIMARY KEY,
    step INTEGER NOT NULL REFERENCES steps ON DELETE CASCADE,
    severity TEXT NOT NULL,
    file TEXT,
    line INTEGER,
    "column" INTEGER,
    row INTEGER,
    message TEXT NOT NULL
  ) STRICT;
  CREATE INDEX diagnosticsByStep ON diagnostics (step);

  CREATE TABLE notes (
    id INTEGER PRIMARY KEY,
    time INTEGER NOT NULL,
    kind TEXT NOT NULL,
    worker TEXT,
    text TEXT NOT NULL
  ) STRICT;
  CREATE INDEX notesByTime ON notes (time);
  CREATE INDEX notesByWorker ON notes (worker);

  -- The reports that are still to be delivered. Each is whole, so retention may delete its build.
  CREATE TABLE outbox (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    reporter TEXT NOT NULL,
    type TEXT NOT NULL,
    settled TEXT NOT NULL DEFAULT '[]',
    report TEXT NOT NULL
  ) STRICT;
  CREATE INDEX outboxByReporter ON outbox (reporter);

  CREATE TABLE reporterRecords (
    reporter TEXT PRIMARY KEY,
    sentAt INTEGER,
    error TEXT,
    errorAt INTEGER,
    isFailing INTEGER NOT NULL
  ) STRICT, WITHOUT ROWID;

  CREATE TABLE artifacts (
    build INTEGER NOT NULL REFERENCES builds ON DELETE CASCADE,
    path TEXT NOT NULL,
    step INTEGER NOT NULL,
    size INTEGER NOT NULL,
    executable INTEGER NOT NULL,
    isFolder INTEGER NOT NULL,
    PRIMARY KEY (build, path)
  ) STRICT, WITHOUT ROWID;

  -- What a running step has asked for. A null outcome is still under way.
  CREATE TABLE effects (
    step INTEGER NOT NULL REFERENCES steps ON DELETE CASCADE,
    sequence INTEGER NOT NULL,
    fingerprint TEXT NOT NULL,
    worker TEXT,
    epoch TEXT,
    maxLogBytes INTEGER,
    deadline INTEGER,
    wasPlanned INTEGER,
    offset INTEGER NOT NULL DEFAULT 0,
    outcome TEXT,
    PRIMARY KEY (step, sequence)
  ) STRICT;

  -- The names of the secrets that a step was given, so that its build goes on masking them after a restart.
  CREATE TABLE secretUses (
    step INTEGER NOT NULL REFERENCES steps ON DELETE CASCADE,
    name TEXT NOT NULL,
    PRIMARY KEY (step, name)
  ) STRICT, WITHOUT ROWID;

  -- The folder and variables of a step's latest command on its worker, less secrets.
  CREATE TABLE workplaces (
    step INTEGER PRIMARY KEY REFERENCES steps ON DELETE CASCADE,
    json TEXT NOT NULL
  ) STRICT;

  -- The locks and worker slots that builds and steps hold.
  CREATE TABLE holdings (
    id INTEGER PRIMARY KEY,
    build INTEGER NOT NULL REFERENCES builds ON DELETE CASCADE,
    step INTEGER REFERENCES steps ON DELETE CASCADE,
    worker TEXT NOT NULL,
    needs TEXT NOT NULL,
    since INTEGER NOT NULL,
    unconfirmed INTEGER NOT NULL DEFAULT 0,
    expiresAt INTEGER
  ) STRICT;

  -- The folders on workers, each with the latest build that ran in it, which may have been deleted.
  CREATE TABLE workFolders (
    worker TEXT NOT NULL,
    builddir TEXT NOT NULL,
    build INTEGER NOT NULL,
    usedAt INTEGER NOT NULL,
    PRIMARY KEY (worker, builddir)
  ) STRICT, WITHOUT ROWID;

  CREATE TABLE instances (
    name TEXT PRIMARY KEY,
    worker TEXT NOT NULL,
    instance INTEGER,
    type TEXT NOT NULL,
    options TEXT NOT NULL,
    startedAt INTEGER NOT NULL,
    id TEXT,
    isStopping INTEGER NOT NULL
  ) STRICT;

  CREATE TABLE logs (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    step INTEGER NOT NULL REFERENCES steps ON DELETE CASCADE,
    name TEXT NOT NULL,
    kind TEXT NOT NULL DEFAULT 'text',
    rows INTEGER NOT NULL DEFAULT 0,
    bytes INTEGER NOT NULL DEFAULT 0,
    cursor TEXT NOT NULL,
    complete INTEGER NOT NULL DEFAULT 0,
    -- The size of its blocks.
    storedBytes INTEGER NOT NULL DEFAULT 0,
    deleted INTEGER NOT NULL DEFAULT 0,
    UNIQUE (step, name)
  ) STRICT;

  -- rowsBefore and cursor say where the log stood, so that a block can be shown without those before it.
  CREATE TABLE logBlocks (
    id INTEGER PRIMARY KEY,
    log INTEGER NOT NULL REFERENCES logs ON DELETE CASCADE,
    effect INTEGER NOT NULL,
    rowsBefore INTEGER NOT NULL,
    cursor TEXT NOT NULL,
    data BLOB NOT NULL
  ) STRICT;
  CREATE INDEX logBlocksInOrder ON logBlocks (log);
  CREATE INDEX logBlocksByEffect ON logBlocks (log, effect);
  CREATE INDEX logBlocksByRow ON logBlocks (log, rowsBefore);

  -- One row, so that showing the use of the disk reads no history.
  CREATE TABLE usage (logs INTEGER NOT NULL, artifacts INTEGER NOT NULL) STRICT;
  INSERT INTO usage VALUES (0, 0);
  CREATE TRIGGER logResized AFTER UPDATE OF storedBytes ON logs
    BEGIN UPDATE usage SET logs = logs + new.storedBytes - old.storedBytes; END;
  CREATE TRIGGER logDeleted AFTER DELETE ON logs BEGIN UPDATE usage SET logs = logs - old.storedBytes; END;
  CREATE TRIGGER artifactAdded AFTER INSERT ON artifacts
    BEGIN UPDATE usage SET artifacts = artifacts + new.size; END;
  CREATE TRIGGER artifactDeleted AFTER DELETE ON artifacts
    BEGIN UPDATE usage SET artifacts = artifacts - old.size; END;
  `,
  `
  -- A set's policy follows from its kind and trust. Its builds repeat the two, so that indexes can use them.
  ALTER TABLE buildsets ADD COLUMN kind TEXT NOT NULL DEFAULT 'branch';
  ALTER TABLE buildsets ADD COLUMN trust TEXT NOT NULL DEFAULT 'trusted';
  UPDATE buildsets SET trust = iif(untrusted, 'untrusted', 'trusted'), kind = CASE
    WHEN patch IS NOT NULL THEN 'try'
    WHEN span IS NOT NULL THEN 'bisection'
    WHEN branch GLOB 'refs/tags/*' THEN 'tag'
    WHEN branch GLOB 'refs/pull/[0-9]*/head' OR branch GLOB 'refs/merge-requests/[0-9]*/head' THEN 'pullRequest'
    ELSE 'branch' END;
  ALTER TABLE buildsets DROP COLUMN untrusted;

  DROP INDEX verdicts;
  DROP INDEX verdictsByBranch;
  ALTER TABLE builds DROP COLUMN isTry;
  ALTER TABLE builds DROP COLUMN isProbe;
  ALTER TABLE builds DROP COLUMN isPullRequest;
  ALTER TABLE builds ADD COLUMN kind TEXT NOT NULL DEFAULT 'branch';
  ALTER TABLE builds ADD COLUMN trust TEXT NOT NULL DEFAULT 'trusted';
  UPDATE builds SET kind = buildsets.kind, trust = buildsets.trust FROM buildsets WHERE buildsets.id = buildset;
  CREATE INDEX verdicts ON builds (builder, number, branch)
    WHERE kind IN ('branch', 'tag') AND result NOT IN ('cancelled', 'retry');
  CREATE INDEX verdictsByBranch ON builds (builder, branch, number)
    WHERE kind IN ('branch', 'tag') AND result NOT IN ('cancelled', 'retry');

  -- The definitions of builders that are not in farm.yaml, each as it came with a request.
  CREATE TABLE definitions (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    digest TEXT NOT NULL UNIQUE,
    json TEXT NOT NULL
  ) STRICT;

  ALTER TABLE requests ADD COLUMN definition INTEGER REFERENCES definitions;
  ALTER TABLE requests ADD COLUMN isAsked INTEGER NOT NULL DEFAULT 1;
  ALTER TABLE requests ADD COLUMN isBlocked INTEGER NOT NULL DEFAULT 0;
  ALTER TABLE requests ADD COLUMN mergedInto INTEGER REFERENCES requests ON DELETE SET NULL;
  ALTER TABLE requests ADD COLUMN reusedFrom INTEGER REFERENCES builds ON DELETE SET NULL;
  DROP INDEX queuedRequests;
  CREATE INDEX queuedRequests ON requests (builder) WHERE build IS NULL AND result IS NULL AND NOT isBlocked;
  CREATE INDEX unfinishedRequests ON requests (buildset) WHERE result IS NULL;
  CREATE INDEX requestsByDefinition ON requests (definition) WHERE definition IS NOT NULL;
  CREATE INDEX mergedRequests ON requests (mergedInto) WHERE mergedInto IS NOT NULL;
  CREATE INDEX reusingRequests ON requests (reusedFrom) WHERE reusedFrom IS NOT NULL;

  -- The edges of a set's plan: a request, and one of the same set that must pass first.
  CREATE TABLE needs (
    request INTEGER NOT NULL REFERENCES requests ON DELETE CASCADE,
    need INTEGER NOT NULL REFERENCES requests ON DELETE CASCADE,
    PRIMARY KEY (request, need)
  ) STRICT, WITHOUT ROWID;
  CREATE INDEX needsByNeed ON needs (need);

  -- With the suite and rank in it, a test's worst run is found at once among thousands of the same name.
  DROP INDEX testsByName;
  CREATE INDEX testsByName ON tests (build, name, suite, rank);

  -- Set once retention has deleted a build's artifacts, after which no rebuild can reuse it.
  ALTER TABLE builds ADD COLUMN hasLostArtifacts INTEGER NOT NULL DEFAULT 0;

  -- What a bisection has learnt of a problem. There is no build's number where a builder that it needs failed.
  CREATE TABLE bisectResults (
    id INTEGER PRIMARY KEY,
    problem INTEGER NOT NULL REFERENCES problems ON DELETE CASCADE,
    number INTEGER,
    revision TEXT NOT NULL,
    outcome TEXT NOT NULL,
    UNIQUE (problem, number)
  ) STRICT;
  INSERT INTO bisectResults (problem, number, revision, outcome) SELECT * FROM sightings;
  DROP TABLE sightings;

  -- Set once a bisection has no more use for one of its sets, and has cancelled it.
  ALTER TABLE buildsets ADD COLUMN isWithdrawn INTEGER NOT NULL DEFAULT 0;
  UPDATE buildsets SET isWithdrawn = 1 WHERE result IS NULL
    AND id IN (SELECT buildset FROM builds WHERE stopReason = 'its bisection is over');

  -- Format 1 left these two to be told from a step's text and type.
  ALTER TABLE steps ADD COLUMN hasIncompleteTests INTEGER NOT NULL DEFAULT 0;
  ALTER TABLE steps ADD COLUMN hasFailedCheckout INTEGER NOT NULL DEFAULT 0;
  UPDATE steps SET hasIncompleteTests = 1 WHERE instr(text, 'incomplete: ');
  UPDATE steps SET hasFailedCheckout = 1 WHERE type = 'checkout' AND result = 'failure';

  -- Null for a folder, and for a file of format 1.
  ALTER TABLE artifacts ADD COLUMN sha256 TEXT;

  ALTER TABLE holdings RENAME COLUMN needs TO shares;
  ALTER TABLE pins RENAME TO settledRevisions;
  ALTER TABLE workplaces RENAME TO stepEnvironments;

  ALTER TABLE spans RENAME TO commitRanges;
  ALTER TABLE spanCommits RENAME TO rangeCommits;
  ALTER TABLE rangeCommits RENAME COLUMN span TO commitRange;
  ALTER TABLE buildsets RENAME COLUMN span TO commitRange;
  ALTER TABLE problems RENAME COLUMN span TO commitRange;
  DROP INDEX problemsBySpan;
  CREATE INDEX problemsByCommitRange ON problems (commitRange) WHERE commitRange IS NOT NULL;

  DROP INDEX trackedBuilds;
  ALTER TABLE builds RENAME COLUMN trackedOn TO problemBranch;
  CREATE INDEX buildsByProblemBranch ON builds (builder, problemBranch) WHERE problemBranch IS NOT NULL;
  `,
  `
  -- Status follows the history of each ref. A repository or a ref of '' stands for none.
  CREATE TABLE commits (
    repository TEXT NOT NULL,
    revision TEXT NOT NULL,
    -- Separated by spaces.
    parents TEXT NOT NULL,
    who TEXT NOT NULL,
    summary TEXT NOT NULL,
    committedAt INTEGER NOT NULL,
    PRIMARY KEY (repository, revision)
  ) STRICT, WITHOUT ROWID;

  CREATE TABLE defaultBranches (repository TEXT PRIMARY KEY, branch TEXT NOT NULL) STRICT, WITHOUT ROWID;

  CREATE TABLE refHistory (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    segment INTEGER NOT NULL,
    base INTEGER,
    repository TEXT NOT NULL,
    ref TEXT NOT NULL,
    revision TEXT,
    isShared INTEGER NOT NULL
  ) STRICT;
  CREATE INDEX refHistoryBySegment ON refHistory (segment);
  CREATE INDEX refHistoryByBase ON refHistory (base) WHERE base IS NOT NULL;
  CREATE INDEX refHistoryByRevision ON refHistory (repository, revision, ref);

  CREATE TABLE refs (
    repository TEXT NOT NULL,
    name TEXT NOT NULL,
    head INTEGER NOT NULL,
    movedAt INTEGER NOT NULL,
    isListed INTEGER NOT NULL DEFAULT 0,
    deletedAt INTEGER,
    PRIMARY KEY (repository, name)
  ) STRICT, WITHOUT ROWID;

  CREATE TABLE builderVerdicts (
    id INTEGER PRIMARY KEY,
    builder TEXT NOT NULL,
    repository TEXT NOT NULL,
    ref TEXT NOT NULL,
    revision TEXT,
    countsForBranches INTEGER NOT NULL,
    result TEXT NOT NULL,
    -- It may outlast both.
    buildset INTEGER NOT NULL,
    build INTEGER REFERENCES builds ON DELETE SET NULL,
    sequence INTEGER NOT NULL,
    wasNewest INTEGER NOT NULL DEFAULT 0
  ) STRICT;

  -- A verdict is on each entry of a history that has its commit.
  CREATE TABLE entryVerdicts (
    segment INTEGER NOT NULL,
    builder TEXT NOT NULL,
    entry INTEGER NOT NULL,
    sequence INTEGER NOT NULL,
    verdict INTEGER NOT NULL REFERENCES builderVerdicts ON DELETE CASCADE
  ) STRICT;

  CREATE INDEX buildsetsByRevision ON buildsets (revision) WHERE revision IS NOT NULL;
  ALTER TABLE builds ADD COLUMN previousResult TEXT;
  -- Set if it was forced on a branch or a revision that its checkout did not find.
  ALTER TABLE builds ADD COLUMN hasUnknownSource INTEGER NOT NULL DEFAULT 0;
  UPDATE builds SET hasUnknownSource = 1 FROM buildsets AS asked
    WHERE asked.id = buildset AND builds.result = 'failure' AND asked.owner IS NOT NULL AND asked.patch IS NULL
    AND coalesce(asked.branch, asked.revision) IS NOT NULL
    AND EXISTS (SELECT 1 FROM steps WHERE build = builds.id AND hasFailedCheckout)
    AND NOT EXISTS (SELECT 1 FROM settledRevisions WHERE buildset = coalesce(asked.sameSourceAs, asked.id));

  INSERT INTO defaultBranches SELECT substr(key, 8), json ->> 'defaultBranch' FROM settings
    WHERE key GLOB 'poller/*' AND json ->> 'defaultBranch' IS NOT NULL;

  -- A build that found no revision counts for the one that its builder had built before on that branch.
  INSERT INTO builderVerdicts
    SELECT id, builder, repository, ref, revision, kind = 'branch', result, buildset, id, id, 0 FROM (
      SELECT built.id, built.builder, built.kind, built.result, built.buildset,
        coalesce(built.repository, earlier.repository, '') AS repository,
        coalesce(built.branch, defaultBranches.branch, '') AS ref,
        coalesce(built.revision, earlier.revision) AS revision
      FROM builds AS built
      LEFT JOIN builds AS earlier ON built.revision IS NULL AND built.branch IS NOT NULL AND earlier.id = (
        SELECT id FROM builds INDEXED BY buildsOnBranch WHERE builder = built.builder AND branch = built.branch
          AND number BETWEEN built.number - 100 AND built.number AND revision IS NOT NULL AND kind = built.kind
        ORDER BY number DESC LIMIT 1)
      LEFT JOIN defaultBranches ON defaultBranches.repository = built.repository
      WHERE built.kind IN ('branch', 'tag', 'pullRequest') AND built.result NOT IN ('cancelled', 'retry')
        AND NOT built.hasUnknownSource);

  -- Earlier formats kept no parents, so a ref's revisions are put in the order in which they were first reported or
  -- built. One that only a person chose may be of any age, and comes first. The next poll of git corrects all that.
  INSERT INTO refHistory (segment, repository, ref, revision, isShared)
    SELECT 0, repository, ref, revision, 0 FROM (
      SELECT verdict.repository, ref, verdict.revision, verdict.id AS position,
        iif(verdict.revision IS NULL OR asked.exact AND asked.scheduler IS NULL AND verdict.repository != ''
          AND asked.revision IS NOT NULL, NULL, builds.startedAt) AS time
      FROM builderVerdicts AS verdict JOIN builds ON builds.id = build JOIN buildsets AS asked ON asked.id = builds.buildset
      UNION ALL SELECT coalesce(changes.repository, ''), coalesce(changes.branch, defaultBranches.branch, ''),
        revision, id, receivedAt
      FROM changes LEFT JOIN defaultBranches USING (repository) WHERE revision IS NOT NULL AND overtakenBy IS NULL)
    GROUP BY repository, ref, revision ORDER BY repository, ref, min(time), min(position);
  UPDATE refHistory SET segment = first
    FROM (SELECT repository, ref, min(id) AS first FROM refHistory GROUP BY repository, ref) AS segments
    WHERE segments.repository = refHistory.repository AND segments.ref = refHistory.ref;
  INSERT INTO refs (repository, name, head, movedAt) SELECT repository, ref, max(id), 0 FROM refHistory GROUP BY segment;
  INSERT INTO entryVerdicts SELECT segment, builder, entry.id, sequence, verdict.id FROM builderVerdicts AS verdict
    CROSS JOIN refHistory AS entry
    ON entry.repository = verdict.repository AND entry.revision IS verdict.revision AND entry.ref = verdict.ref;

  CREATE INDEX verdictsByRevision ON builderVerdicts (repository, revision);
  CREATE INDEX verdictsByRef ON builderVerdicts (builder, repository, ref, sequence);
  CREATE INDEX newestVerdicts ON builderVerdicts (builder, repository, ref) WHERE wasNewest;
  CREATE INDEX verdictsInOrder ON builderVerdicts (builder, sequence) WHERE countsForBranches;
  CREATE INDEX verdictsByBuild ON builderVerdicts (build);
  CREATE INDEX entryVerdictsInOrder ON entryVerdicts (segment, builder, entry, sequence, verdict);
  CREATE INDEX entryVerdictsByVerdict ON entryVerdicts (verdict);

  -- A problem closes when its branch is deleted from its repository, so it records the repository and why it closed.
  ALTER TABLE problems ADD COLUMN repository TEXT;
  ALTER TABLE problems ADD COLUMN resolution TEXT;
  UPDATE problems SET
    repository = coalesce(
      (SELECT repository FROM builds WHERE builder = problems.builder AND number = lastNumber),
      (SELECT repository FROM commitRanges WHERE id = commitRange),
      (SELECT repository FROM builds WHERE builder = problems.builder AND problems.branch != '' AND repository IS NOT NULL
        ORDER BY number DESC LIMIT 1)),
    resolution = CASE WHEN resolvedNumber IS NOT NULL THEN 'passed' WHEN resolvedAt IS NOT NULL THEN 'dismissed' END;
  -- Retention may have left nothing else of an open problem's branch, and a poll finds only a stored ref to be deleted.
  INSERT INTO refHistory (segment, repository, ref, revision, isShared)
    SELECT DISTINCT 0, repository, branch, NULL, 0 FROM problems WHERE resolvedAt IS NULL AND repository IS NOT NULL
      AND branch != '' AND NOT EXISTS (SELECT 1 FROM refs WHERE repository = problems.repository AND name = branch);
  INSERT INTO refs (repository, name, head, movedAt) SELECT repository, ref, id, 0 FROM refHistory WHERE segment = 0;
  UPDATE refHistory SET segment = id WHERE segment = 0;
  -- 0 for the problem of a pull request, which only the explanations of its builds lead to.
  ALTER TABLE problems ADD COLUMN isListed INTEGER NOT NULL DEFAULT 1;
  -- A commit's page lists what it broke.
  CREATE INDEX problemsByCulprit ON problems (culprit) WHERE culprit IS NOT NULL;
  -- Set if a step has failed tests, and would have failed without them too.
  ALTER TABLE steps ADD COLUMN hasOwnFailure INTEGER NOT NULL DEFAULT 0;

  -- Tags and checkouts.

  -- Reading a commit's pipeline takes time, so a change waits here until its build set is stored. One that was not
  -- built, for errors or for [skip ci], is not due, and goes with the next push to its ref.
  CREATE TABLE unplannedChanges (
    change INTEGER PRIMARY KEY REFERENCES changes ON DELETE CASCADE,
    repository TEXT NOT NULL,
    branch TEXT NOT NULL,
    isDue INTEGER NOT NULL
  );
  CREATE INDEX unplannedChangesByRef ON unplannedChanges (repository, branch);

  -- The last commit of each ref whose pipeline could be read, and the builders that it defines.
  CREATE TABLE pipelineRefs (
    id INTEGER PRIMARY KEY,
    repository TEXT NOT NULL,
    branch TEXT NOT NULL,
    revision TEXT NOT NULL,
    UNIQUE (repository, branch)
  );
  CREATE TABLE pipelineBuilders (
    pipelineRef INTEGER NOT NULL REFERENCES pipelineRefs ON DELETE CASCADE,
    position INTEGER NOT NULL,
    builder TEXT NOT NULL,
    definition INTEGER NOT NULL REFERENCES definitions,
    PRIMARY KEY (pipelineRef, builder)
  ) WITHOUT ROWID;
  CREATE INDEX pipelineBuildersByDefinition ON pipelineBuilders (definition);

  -- A grant goes by the ref, so one commit may have errors as a tag and none as a branch.
  CREATE TABLE pipelineErrors (
    repository TEXT NOT NULL,
    revision TEXT NOT NULL,
    branch TEXT NOT NULL,
    change INTEGER REFERENCES changes ON DELETE CASCADE,
    errors TEXT NOT NULL,
    PRIMARY KEY (repository, revision, branch)
  );
  CREATE INDEX pipelineErrorsByChange ON pipelineErrors (change);

  -- Set if a failure in its matrix ended the request. Its set has then failed, and was not cancelled.
  ALTER TABLE requests ADD COLUMN isFailedFast INTEGER NOT NULL DEFAULT 0;
  -- Why no worker can serve a waiting request. It is stored so that every view of its commit can say so.
  ALTER TABLE requests ADD COLUMN unservable TEXT;

  -- What a build's set-up steps prepared, which its later commands need after a restart too.
  ALTER TABLE builds ADD COLUMN environment TEXT NOT NULL DEFAULT '{}';

  -- Services and containers.

  -- A cache outlives the build that saved it. While its files arrive, pendingFor is the id of that build.
  CREATE TABLE caches (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    key TEXT NOT NULL,
    level TEXT NOT NULL,
    tree TEXT NOT NULL,
    size INTEGER NOT NULL,
    files INTEGER NOT NULL,
    paths TEXT NOT NULL,
    result TEXT NOT NULL,
    properties TEXT NOT NULL,
    repository TEXT,
    builder TEXT NOT NULL,
    number INTEGER NOT NULL,
    step TEXT NOT NULL,
    savedAt INTEGER NOT NULL,
    usedAt INTEGER NOT NULL,
    hits INTEGER NOT NULL DEFAULT 0,
    pendingFor INTEGER
  ) STRICT;
  CREATE INDEX cachesByKey ON caches (key);

  -- The commit of each action that a set's jobs use. A tag or branch may move between two of them.
  CREATE TABLE actionPins (
    buildset INTEGER NOT NULL REFERENCES buildsets ON DELETE CASCADE,
    action TEXT NOT NULL,
    revision TEXT NOT NULL,
    PRIMARY KEY (buildset, action)
  ) STRICT;

  -- Caches and reuse.

  -- What decided the result of each build of a builder with "inputs". The key is null until its revision is known.
  CREATE TABLE inputKeys (
    build INTEGER PRIMARY KEY REFERENCES builds ON DELETE CASCADE,
    builder TEXT NOT NULL,
    properties TEXT NOT NULL,
    revision TEXT,
    key TEXT,
    digest TEXT,
    reasons TEXT NOT NULL DEFAULT '[]'
  ) STRICT;
  CREATE INDEX inputKeysByBuilder ON inputKeys (builder);
  CREATE INDEX inputKeysByDigest ON inputKeys (builder, digest);
  ALTER TABLE requests ADD COLUMN hasNewInputs INTEGER NOT NULL DEFAULT 0;

  -- Each machine that works on a split step has a part in the build, with its own properties and environment.
  CREATE TABLE parts (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    build INTEGER NOT NULL REFERENCES builds ON DELETE CASCADE,
    number INTEGER NOT NULL,
    worker TEXT NOT NULL,
    instance INTEGER,
    properties TEXT NOT NULL,
    environment TEXT NOT NULL DEFAULT '{}',
    isReady INTEGER NOT NULL DEFAULT 0,
    startedAt INTEGER NOT NULL,
    finishedAt INTEGER,
    result TEXT,
    text TEXT NOT NULL DEFAULT '',
    UNIQUE (build, number)
  ) STRICT;
  CREATE INDEX runningParts ON parts (worker) WHERE result IS NULL;
  -- A part's steps come after the build's own. Each is another run of the step at the position "origin".
  ALTER TABLE steps ADD COLUMN part INTEGER;
  ALTER TABLE steps ADD COLUMN origin INTEGER;
  ALTER TABLE holdings ADD COLUMN part INTEGER;

  CREATE TABLE batches (
    id INTEGER PRIMARY KEY REFERENCES steps ON DELETE CASCADE,
    number INTEGER NOT NULL,
    files TEXT NOT NULL,
    report TEXT NOT NULL,
    firstRow INTEGER,
    copiedBlock INTEGER NOT NULL DEFAULT 0,
    isMerged INTEGER NOT NULL DEFAULT 0
  ) STRICT;

  CREATE TABLE splitTimings (builder TEXT PRIMARY KEY, json TEXT NOT NULL) STRICT;

  -- A workflow's job is decided when its needs have finished: it is skipped for a reason, or admitted once its
  -- concurrency groups are free.
  ALTER TABLE requests ADD COLUMN skipReason TEXT;
  ALTER TABLE requests ADD COLUMN concurrency TEXT;
  ALTER TABLE requests ADD COLUMN isAdmitted INTEGER NOT NULL DEFAULT 0;
  `,
];
