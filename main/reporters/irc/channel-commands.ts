import { noSuch } from '../../errors/nearest-name.ts';
import { UserError } from '../../errors/user-error.ts';
import type { Command } from './conversation.ts';
import { EVENTS } from './events.ts';
import { asChannel, isChannel, isKey, isSame } from './names.ts';
import { requireOperator } from './permissions.ts';

const USUAL_EVENTS = ['started', 'finished'];

/** The commands that change where the bot is, and what it announces there. */
export const channelCommands: Record<string, Command> = {
  join: {
    usage: 'join CHANNEL [KEY]',
    help: 'Joins a channel.',
    async run(rest, conversation) {
      requireOperator(conversation);
      const [written = '', key] = rest.split(/\s+/);
      const name = asChannel(written);
      if (!isChannel(name) || (key !== undefined && !isKey(key)))
        throw new UserError('invalid', `Say "${this.usage}".`);
      await conversation.join({ name, key });
      return [`Joined ${name}.`];
    },
  },

  leave: {
    usage: 'leave CHANNEL',
    help: 'Leaves a channel.',
    run(rest, conversation) {
      requireOperator(conversation);
      const { audience, target } = conversation;
      const name = rest ? asChannel(rest) : target;
      if (!isChannel(name)) throw new UserError('invalid', `Say "${this.usage}".`);
      if (!audience.channels().some((channel) => isSame(channel, name))) return [`I am not in ${name}.`];
      conversation.leave(name);
      return isSame(name, target) ? [] : [`Left ${name}.`];
    },
  },

  notify: {
    usage: 'notify on|off|list [EVENT...]',
    help: 'Chooses what is announced here: started, finished, success, warnings, failed, exception, culprit, missing, or a change of result such as successToFailure.',
    run(rest, conversation) {
      const { audience, target } = conversation;
      const [action = '', ...words] = rest.split(/[\s,]+/).filter(Boolean);
      if (!/^(on|off|list)$/i.test(action)) throw new UserError('invalid', `Say "${this.usage}".`);
      if (!/list/i.test(action)) {
        if (isChannel(target)) requireOperator(conversation);
        const change = /on/i.test(action) ? turnOn : turnOff;
        audience.notify(target, change(audience.eventsFor(target), words.map(readEvent)));
      }
      return [`Events announced here: ${audience.eventsFor(target).join(', ') || 'none'}.`];
    },
  },
};

function turnOn(present: readonly string[], named: string[]): string[] {
  return [...new Set([...present, ...(named.length > 0 ? named : USUAL_EVENTS)])];
}

function turnOff(present: readonly string[], named: string[]): string[] {
  const meaningOf = (event: string): string => (event === 'failed' ? 'failure' : event);
  return named.length > 0 ? present.filter((event) => !named.map(meaningOf).includes(meaningOf(event))) : [];
}

function readEvent(word: string): string {
  const event = EVENTS.find((each) => each.toLowerCase() === word.toLowerCase());
  if (event === undefined) throw new UserError('invalid', noSuch('event', word, EVENTS));
  return event;
}
