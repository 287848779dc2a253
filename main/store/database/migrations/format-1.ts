export const format1 = `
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
  `;
