export const format3 = `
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

  -- What a step checked out. Earlier formats kept that for the build alone, which has it from its first checkout.
  ALTER TABLE steps ADD COLUMN repository TEXT;
  ALTER TABLE steps ADD COLUMN checkoutRevision TEXT;
  UPDATE steps SET (repository, checkoutRevision) = (SELECT repository, revision FROM builds WHERE id = build)
    WHERE result = 'success' AND id IN (SELECT min(id) FROM steps WHERE type = 'checkout' GROUP BY build);

  -- Both are JSON: what "headrace run" asked for, and the builders that cannot run in a try, each with its reason.
  ALTER TABLE buildsets ADD COLUMN run TEXT;
  ALTER TABLE buildsets ADD COLUMN leftOut TEXT;
  CREATE INDEX runs ON buildsets (submittedAt) WHERE run IS NOT NULL;

  -- Coverage. The totals are in the build's row, for lists and trends, and the lines are packed into one value.
  ALTER TABLE builds ADD COLUMN coverableLines INTEGER NOT NULL DEFAULT 0;
  ALTER TABLE builds ADD COLUMN coveredLines INTEGER NOT NULL DEFAULT 0;
  CREATE TABLE coverage (build INTEGER PRIMARY KEY REFERENCES builds ON DELETE CASCADE, data BLOB NOT NULL) STRICT;

  -- The stretches of a job's log that fold. The last row is null while a group is being written.
  CREATE TABLE logGroups (
    log INTEGER NOT NULL REFERENCES logs ON DELETE CASCADE,
    firstRow INTEGER NOT NULL,
    lastRow INTEGER,
    hasError INTEGER NOT NULL,
    PRIMARY KEY (log, firstRow)
  ) STRICT;

  -- A workflow's step may report notices, which are neither errors nor warnings.
  ALTER TABLE steps ADD COLUMN notices INTEGER NOT NULL DEFAULT 0;

  -- Where a test failed, and how many passed without a name, since many runners name only their failures.
  ALTER TABLE tests ADD COLUMN file TEXT;
  ALTER TABLE tests ADD COLUMN line INTEGER;
  ALTER TABLE steps ADD COLUMN unnamedPasses INTEGER NOT NULL DEFAULT 0;

  -- Each failed build looks for its builder's other builds of the revision, among those of thousands of builders.
  CREATE INDEX buildsByRevisionAndBuilder ON builds (revision, builder) WHERE revision IS NOT NULL;
  `;
