import { attempt, Call, type Rule, ruleFor, type Rules, unsupported, Untranslatable } from './call.ts';
import { type Draft, Entry, type Fields, given } from './draft.ts';
import { isObject, type PythonObject, type Value } from './recording.ts';
import { secret } from './templates.ts';
import { flag, listOf, namesIn, number, text, texts, object } from './values.ts';
import { readWebStatus } from './web.ts';

function mode(value: Value, call: Call): string {
  const modes = texts(value, call);
  const [only] = modes;
  if (modes.length === 1 && only !== undefined && ['all', 'failing', 'problem', 'change'].includes(only))
    return only;
  if (modes.includes('passing') && modes.includes('failing')) return 'all';
  const nearest =
    ['change', 'failing', 'problem'].find((each) => modes.includes(each)) ??
    (only === 'warnings' ? 'failing' : 'all');
  call.say('todo', `There is no mode for ${modes.join(' and ')}. The nearest is "${nearest}".`);
  return nearest;
}

/** Which builds are reported. Since Buildbot 2.9 a generator says so. */
function selection(call: Call, own: (call: Call) => Fields = () => ({})): Fields {
  const read = (from: Call): Fields | undefined =>
    given({
      mode: from.get('mode', mode),
      builders: from.get('builders', namesIn('builders')),
      categories: from.get(['categories', 'tags'], texts),
      branches: from.get('branches', texts),
      ...own(from),
    });
  const generators = call.get('generators', listOf(object)) ?? [];
  const chosen = generators.find(({ kind }) => /^Build(Set)?Status|^BuildStartEndStatus/.test(kind));
  for (const { label, at } of generators.filter((other) => other !== chosen))
    call.entry.say('todo', `${label} is not carried over: a reporter here has one choice of builds.`, at);
  if (!chosen) return { ...read(call) };
  const generator = call.inner(chosen, ['mode']);
  const fields = { ...read(call), ...read(generator) };
  generator.finish();
  return fields;
}

function reporter(name: string, positions: string[], options: (call: Call) => Fields): Rule {
  return {
    positions,
    translate(call) {
      call.entry.set({ type: name, ...options(call) });
      call.finish();
      call.draft.add('reporters', name, call.entry, { isNameFree: true });
    },
  };
}

function mail(call: Call): Fields {
  const host = call.get('relayhost', text);
  const [isImplicit, isStartTls] = ['useSmtps', 'useTls'].map((key) => call.get(key, flag));
  // Buildbot keeps to port 25 with TLS too.
  const port = call.get('smtpPort', number) ?? (isImplicit || isStartTls ? 25 : undefined);
  call.leaveOut(
    'todo',
    ['customMesg', 'messageFormatter'],
    'Write the message in a plugin, and name its function in "customMesg".',
  );
  return {
    from: call.need('fromaddr', text),
    ...selection(call, (from) => ({
      subject: from.get('subject', (value) => text(value).replaceAll('%(title)s', '%(projectName)s')),
      addLogs: from.get(['addLogs', 'add_logs'], (value) =>
        Array.isArray(value) ? texts(value, from) : flag(value),
      ),
    })),
    sendToInterestedUsers: call.get('sendToInterestedUsers', flag),
    extraRecipients: call.get('extraRecipients', texts),
    lookup:
      call.get('lookup', (value) => text(isObject(value, 'Domain') ? (value.args[0] ?? null) : value)) ||
      undefined,
    relayhost: port === undefined ? host : `${host ?? 'localhost'}:${port}`,
    tls: isImplicit ? 'implicit' : isStartTls ? 'starttls' : undefined,
    user: call.get('smtpUser', (value) => (isObject(value) ? secret('smtp-user')(value, call) : text(value))),
    password: call.get('smtpPassword', secret('smtp-password')),
  };
}

function channel(value: Value, call: Call): unknown {
  if (!isObject(value, 'dict')) return text(value);
  const options = call.inner(value);
  const name = options.need('channel', text);
  const key = options.get('password', secret('irc-key'));
  options.finish();
  return key === undefined ? name : { name, key };
}

function events(value: Value, call: Call): string[] {
  const names = isObject(value, 'dict')
    ? [...value.named].flatMap(([key, on]) => (on.value ? key : []))
    : texts(value, call);
  const same: Record<string, string | undefined> = {
    problem: 'successToFailure',
    recovery: 'failureToSuccess',
    worker: 'missing',
  };
  return names.flatMap((name) => {
    if (!['better', 'worse', 'cancelled'].includes(name)) return same[name] ?? name;
    call.say('todo', `The event "${name}" is not carried over: the bot has no such event.`);
    return [];
  });
}

function irc(call: Call): Fields {
  const tls = call.get('useSSL', flag) ?? false;
  return {
    host: call.need('host', text),
    port: call.get('port', number) ?? (tls ? 6667 : undefined),
    tls,
    nick: call.get('nick', text),
    channels: call.get('channels', listOf(channel)),
    password: call.get('password', secret('irc-password')),
    // Buildbot's bot announces nothing unless it is told to.
    notifyEvents: call.get('notify_events', events) ?? [],
    allowForce: call.get('allowForce', flag),
    ...selection(call),
  };
}

function forge(type: string, apiPath: string): Rule {
  return reporter(type, ['token', 'context', 'baseURL'], (call) => {
    const [first, ...others] = [...call.draft.entries('repositories')].filter(
      ([, { fields }]) => fields.type === 'git',
    );
    if (!first) throw new Untranslatable('the farm has no git repository');
    if (others.length > 0)
      call.say('todo', `It serves only "${first[0]}". Add a reporter like it for each other repository.`);
    const context = call.get('context', text);
    call.say(
      context === undefined ? 'note' : 'todo',
      `Each status is now named "${context ?? 'headrace'}/BUILDER". Change any branch rule that requires the old name.`,
    );
    const baseUrl = call.get('baseURL', text);
    const { mode: chosen = 'all', ...builds } = selection(call);
    if (chosen !== 'all')
      call.say('note', 'Its mode is left out: every build sets a status, so that none goes stale.');
    return {
      repository: first[0],
      token: call.need('token', secret(`${type}-token`)),
      apiUrl: baseUrl?.replace(/\/*$/, apiPath),
      context,
      ...builds,
    };
  });
}

const webStatus: Rule = { positions: ['http_port', 'distrib_port', 'allowForce'], translate: readWebStatus };

const rules: Rules = {
  MailNotifier: reporter(
    'mail',
    ['fromaddr', 'mode', 'categories', 'builders', 'addLogs', 'relayhost'],
    mail,
  ),
  IRC: reporter('irc', ['host', 'nick', 'channels', 'port', 'allowForce', 'categories', 'password'], irc),
  GitHubStatusPush: forge('github', ''),
  GitLabStatusPush: forge('gitlab', '/api/v4'),
  HttpStatusPush: reporter('webhook', ['serverUrl'], (call) => {
    call.say('todo', "The JSON that it posts is not Buildbot's. Adapt the receiver.");
    // A webhook's address is often all that protects it.
    return {
      url: call.need('serverUrl', secret('webhook-url')),
      events: ['started', 'finished'],
      ...selection(call),
    };
  }),
  WebStatus: webStatus,
  Waterfall: webStatus,
  PBListener: unsupported(
    'Twisted\'s PB protocol is left out. The app and "headrace statuslog" use the HTTP API',
  ),
};

export function addReporters(draft: Draft, objects: PythonObject[]): void {
  for (const source of objects) {
    attempt(draft, 'reporters', source, () => {
      const rule = ruleFor(rules, source);
      rule.translate(new Call(draft, source, rule.positions, rule === webStatus ? draft.general : undefined));
    });
  }
  addMailForMissingWorkers(draft);
}

/** Buildbot mails about a missing worker even without a MailNotifier, whereas Headrace needs a mail reporter. */
function addMailForMissingWorkers(draft: Draft): void {
  const worker = [...draft.entries('workers').values()].find(({ fields }) => fields.notifyOnMissing);
  if (!worker || [...draft.entries('reporters').values()].some(({ fields }) => fields.type === 'mail'))
    return;
  const entry = new Entry(worker.source);
  entry.set({ type: 'mail', from: 'headrace@localhost', builders: [] });
  entry.say('note', 'This reporter is added to send the mail for notify_on_missing, through localhost.');
  draft.add('reporters', 'missing-workers', entry, { isNameFree: true });
}
