export const format2 = `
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
  `;
