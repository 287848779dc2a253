import { defineReporter } from '../../sdk/reporter.ts';
import { isLoopback } from '../../network/loopback.ts';
import { Audience } from './audience.ts';
import { Bot } from './bot.ts';
import { asChannel } from './names.ts';
import { ircOptions, serverOf } from './options.ts';

export const irc = defineReporter({
  options: ircOptions,
  hearsCommits: true,

  check(options) {
    const { host, tls } = serverOf(options);
    const hasPassword = options.password !== undefined || options.serverPassword !== undefined;
    if (tls || options.tls === false || !hasPassword || isLoopback(host)) return undefined;
    return {
      option: 'port',
      message:
        'on this port the password would travel unencrypted. Set "tls: true", or "tls: false" to accept that',
    };
  },

  summary({ nick, host, channels }) {
    const where = channels.map(({ name }) => asChannel(name)).join(', ');
    return `${nick} ${where && `in ${where} `}on ${host}`;
  },

  wants: (report, reporter) => new Audience(reporter).of(report).length > 0,
  awaits: (report, reporter) => new Audience(reporter).watchersOf(report).length > 0,
  open: (reporter) => new Bot(reporter),
});
