import { aboutSchemas } from './about.ts';
import { activitySchemas } from './activity.ts';
import { artifactsSchemas } from './artifacts.ts';
import { auditSchemas } from './audit.ts';
import { buildbotSchemas } from './buildbot.ts';
import { buildersSchemas } from './builders.ts';
import { buildsSchemas } from './builds.ts';
import { cachesSchemas } from './caches.ts';
import { changesSchemas } from './changes.ts';
import { configSchemas } from './config.ts';
import { eventsSchemas } from './events.ts';
import { farmSchemas } from './farm.ts';
import { findingsSchemas } from './findings.ts';
import { flakySchemas } from './flaky.ts';
import { inboundWorkersSchemas } from './inbound-workers.ts';
import { logsSchemas } from './logs.ts';
import { masterLogSchemas } from './master-log.ts';
import { ownAccountSchemas } from './own-account.ts';
import { problemsSchemas } from './problems.ts';
import { projectStatusSchemas } from './project-status.ts';
import { projectsSchemas } from './projects.ts';
import { pushedChangesSchemas } from './pushed-changes.ts';
import { queueSchemas } from './queue.ts';
import { reportersSchemas } from './reporters.ts';
import { secretsSchemas } from './secrets.ts';
import { shellSchemas } from './shell.ts';
import { statusSchemas } from './status.ts';
import { storageSchemas } from './storage.ts';
import { trendsSchemas } from './trends.ts';
import { trySchemas } from './try.ts';
import { usersSchemas } from './users.ts';
import { workerAccessSchemas } from './worker-access.ts';
import { workerDetailsSchemas } from './worker-details.ts';
import { workersSchemas } from './workers.ts';

/**
 * The schemas of every route: its `params`, `query`, `body` and `answer`. The server validates with them, and
 * its handlers and all clients take their types from them. An answer that is not JSON is named by its media type.
 */
export const contract = {
  ...aboutSchemas,
  ...activitySchemas,
  ...artifactsSchemas,
  ...auditSchemas,
  ...buildbotSchemas,
  ...buildersSchemas,
  ...buildsSchemas,
  ...cachesSchemas,
  ...changesSchemas,
  ...configSchemas,
  ...eventsSchemas,
  ...farmSchemas,
  ...findingsSchemas,
  ...flakySchemas,
  ...inboundWorkersSchemas,
  ...logsSchemas,
  ...masterLogSchemas,
  ...ownAccountSchemas,
  ...problemsSchemas,
  ...projectStatusSchemas,
  ...projectsSchemas,
  ...pushedChangesSchemas,
  ...queueSchemas,
  ...reportersSchemas,
  ...secretsSchemas,
  ...shellSchemas,
  ...statusSchemas,
  ...storageSchemas,
  ...trendsSchemas,
  ...trySchemas,
  ...usersSchemas,
  ...workerAccessSchemas,
  ...workerDetailsSchemas,
  ...workersSchemas,
};
