import type { Call } from './call.ts';
import { type Draft, type Fields, given } from './draft.ts';
import type { Value } from './recording.ts';
import { flag, listenAddress, text, object } from './values.ts';

export function setWeb({ general }: Draft, fields: Fields): void {
  general.set({ web: given({ ...(general.fields.web as Fields | undefined), ...fields }) });
}

/** An import must not open the farm to the network unasked. */
function listenOn(call: Call, name: string): void {
  call.get(name, (value) => {
    const address = listenAddress(value);
    const loopback = address.replace(/^.*:/, '127.0.0.1:');
    if ((call.draft.general.fields.web as { listen?: string } | undefined)?.listen) {
      call.say('todo', `A second web server, on ${address}, is not carried over: the farm has one address.`);
      return;
    }
    setWeb(call.draft, { listen: loopback });
    if (address !== loopback)
      call.say(
        'todo',
        `The farm listens on loopback only. To share it as Buildbot did, set web.listen to ${address}, and add users or "anonymous: true".`,
      );
  });
}

export function readWebStatus(call: Call): void {
  listenOn(call, 'http_port');
  if (call.get('allowForce', flag))
    call.say('todo', 'allowForce is not carried over. Forcing needs a user with the role "force".');
  call.leaveOut(
    'todo',
    ['distrib_port'],
    "Twisted's PB protocol is left out. Put the farm behind a proxy instead.",
  );
  call.leaveOut(
    'todo',
    ['public_html'],
    "Move that folder to public_html in the farm's home, or link it there.",
  );
  call.leaveOut('todo', ['auth', 'authz'], 'Add users with "headrace user add".');
  call.finish();
}

/** `c['www']`, since Buildbot 0.9. */
export function readWww(value: Value, config: Call): void {
  const call = config.inner(object(value));
  listenOn(call, 'port');
  call.leaveOut('note', ['plugins'], 'The waterfall and the grid are built in.');
  call.leaveOut('todo', ['auth', 'authz'], 'Add users with "headrace user add".');
  call.leaveOut(
    'todo',
    ['change_hook_dialects'],
    'Give the repository a webhookSecret, and send the webhook to /hooks/REPOSITORY.',
  );
  call.finish();
}

export function publicUrl(value: Value, call: Call): string | undefined {
  if (!/^\w+:\/\/(localhost|127\.0\.0\.1)[:/]/.test(`${text(value)}/`)) return text(value);
  call.say('note', "c['buildbotURL'] is not needed. Links on this machine lead to where the farm listens.");
  return undefined;
}
