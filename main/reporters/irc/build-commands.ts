import { systemClock } from '../../concurrency/clock.ts';
import { noSuch } from '../../errors/nearest-name.ts';
import { UserError } from '../../errors/user-error.ts';
import { buildLabel } from '../../model/build-label.ts';
import { buildersNamed } from '../../model/farm.ts';
import type { Requester } from '../../sdk/controls.ts';
import type { Command, Conversation } from './conversation.ts';
import { requireForce } from './permissions.ts';
import { lastInWords, progressInWords, statusInWords } from './wording.ts';

const NO_BUILDERS = 'I know of no builders.';

/** The commands that show, force and stop builds. */
export const buildCommands: Record<string, Command> = {
  list: {
    usage: 'list builders',
    help: 'Names the builders.',
    run(_rest, { controls }) {
      const names = controls.builders().map((name) => {
        const { obstacle } = controls.standing(name);
        return obstacle ? `${name} (${obstacle})` : name;
      });
      return [names.length > 0 ? `Builders: ${names.join(', ')}` : NO_BUILDERS];
    },
  },

  status: {
    usage: 'status [BUILDER|all]',
    help: 'Says what a builder is doing.',
    run: (rest, conversation) => describeEach(rest, conversation, statusInWords),
  },

  last: {
    usage: 'last [BUILDER|all]',
    help: "Gives the result of a builder's last build.",
    run: (rest, conversation) => describeEach(rest, conversation, lastInWords),
  },

  watch: {
    usage: 'watch BUILDER',
    help: 'Announces the result of the running build, once it finishes.',
    run(rest, conversation) {
      const { controls, audience, target } = conversation;
      const { name, builders } = readBuilder(rest, conversation, this.usage);
      const answers = builders.flatMap((builder) =>
        controls.standing(builder).running.map((build) => {
          audience.watch({ target, builder, buildset: build.buildset });
          return `Watching ${builder} ${progressInWords(build, systemClock.now())}.`;
        }),
      );
      return answers.length > 0 ? answers : [`${name} is not building.`];
    },
  },

  force: {
    usage: 'force build BUILDER [REASON]',
    help: 'Builds the latest code, and announces the result.',
    run(rest, conversation) {
      requireForce(conversation);
      const { controls, audience, target } = conversation;
      const { name, builders, reason } = readBuild(rest, conversation, this.usage);
      const buildset = controls.force(builders, requesterOf('forced', reason, conversation));
      for (const builder of builders)
        audience.watch({ target, builder, buildset, needs: controls.needsOf(builder) });
      const [obstacle] = builders.flatMap((builder) => controls.standing(builder).obstacle ?? []);
      return [`Queued ${name}${obstacle ? `, which is ${obstacle}` : ''}. I will announce the result.`];
    },
  },

  stop: {
    usage: 'stop build BUILDER [REASON]',
    help: "Stops a builder's running builds.",
    run(rest, conversation) {
      requireForce(conversation);
      const { name, builders, reason } = readBuild(rest, conversation, this.usage);
      const requester = requesterOf('stopped', reason, conversation);
      const stopped = builders.flatMap((builder) =>
        conversation.controls.stop(builder, requester).map((number) => buildLabel({ builder, number })),
      );
      return [stopped.length > 0 ? `Stopping ${stopped.join(', ')}.` : `${name} is not building.`];
    },
  },
};

interface Chosen {
  /** The name of a builder or a matrix. */
  readonly name: string;
  readonly builders: string[];
  /** The text after the name. */
  readonly reason: string;
}

function describeEach(rest: string, conversation: Conversation, describe: typeof statusInWords): string[] {
  const { controls } = conversation;
  const known = controls.builders();
  const isAll = rest === '' || (rest === 'all' && !known.includes(rest));
  const builders = isAll ? known : readBuilder(rest, conversation, '').builders;
  if (builders.length === 0) return [NO_BUILDERS];
  return builders.map((name) => describe(name, controls.standing(name), systemClock.now()));
}

function readBuild(text: string, conversation: Conversation, usage: string): Chosen {
  return readBuilder(/^build\s+(.*)/i.exec(text)?.[1] ?? '', conversation, usage);
}

/** A name may hold spaces, so the longest one that the text begins with is meant. */
function readBuilder(text: string, conversation: Conversation, usage: string): Chosen {
  if (text === '') throw new UserError('invalid', `Say "${usage}".`);
  const { builders } = conversation.farm();
  const known = conversation.controls.builders();
  const names = new Set(known.flatMap((name) => [name, builders.get(name)?.group ?? name]));
  const [name] = [...names]
    .filter((each) => `${text} `.startsWith(`${each} `))
    .sort((one, other) => other.length - one.length);
  if (name === undefined) throw new UserError('missing', noSuch('builder', text.split(' ')[0] ?? '', names));
  return {
    name,
    builders: buildersNamed(builders, name).filter((builder) => known.includes(builder)),
    reason: text.slice(name.length).trim(),
  };
}

/** Nobody vouches for a nick, so it must not pass for the user of that name. */
function requesterOf(verb: string, reason: string, { nick, source }: Conversation): Requester {
  return {
    who: `${nick} (IRC)`,
    address: source,
    reason: `${verb} on IRC by ${source}${reason && `: ${reason}`}`,
  };
}
