import { mkdtemp, rm } from 'node:fs/promises';
import { hostname, tmpdir } from 'node:os';
import { join } from 'node:path';
import SMTPConnection from 'nodemailer/lib/smtp-connection';
import { afterAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { MailServer, makeCertificate } from '../../../e2e/support/mail-server.ts';
import { Rejection } from '../../sdk/reporter.ts';
import { openReporter } from '../reporter.fixture.ts';
import { filledWith, finished } from '../reports.fixture.ts';
import { mail } from './mail.ts';
import { defaultClientName, relayOf } from './relay.ts';

const home = await mkdtemp(join(tmpdir(), 'headrace-mail-'));
afterAll(() => rm(home, { recursive: true }));
const certificate = await makeCertificate(home);

const LIST = { extraRecipients: 'list@example.org' };

async function setUp(options: object, { serving = undefined, ...overrides } = {}) {
  const server = await new MailServer(serving).start();
  onTestFinished(() => server.close());
  const all = { from: 'CI <ci@example.org>', relayhost: `127.0.0.1:${server.port}`, ...options };
  const { send, warnings } = openReporter(mail, all, { home, ...overrides });
  const receive = (report = finished()) => send(report).then(() => server.mails.next());
  return { server, send, receive, warnings };
}

describe('recipients', () => {
  test('an address that is not valid costs the others nothing', async () => {
    const { receive, warnings } = await setUp({});
    const blame = ['x@', 'ok@example.org', 'Again <OK@example.org>', 'a@example.org, b@example.org'];
    expect((await receive(finished({ blame }))).recipients).toEqual(['ok@example.org']);
    expect(warnings).toEqual([expect.stringContaining('no mail address for "x@"')]);
  });

  const people = { blame: ['ann', 'Bo <bo@else.example>', 'constructor'], owners: ['cy'] };
  const call = (_name, who) => Promise.resolve({ ann: 'found@example.org', cy: null }[who]);

  test.each([
    [{ lookup: 'example.org' }, 'cy@example.org ann@example.org bo@else.example constructor@example.org'],
    [{ lookup: { ann: 'a@example.org', Bo: 'b@example.org' } }, 'a@example.org b@example.org'],
    [{ lookup: { cy: 'c@x.example', '*': 'y.example' }, allowedDomains: 'x.example' }, 'c@x.example'],
    [{ lookup: 'byDirectory' }, 'found@example.org bo@else.example'],
    [{ ...LIST, sendToInterestedUsers: false }, 'list@example.org'],
  ])('%j mails %s', async (options, expected) => {
    const { receive } = await setUp(options, { call });
    expect((await receive(finished(people))).recipients.join(' ')).toBe(expected);
  });

  test("the authors of a stranger's commits get no mail", async () => {
    const { receive } = await setUp(LIST);
    const { recipients } = await receive(finished({ untrusted: true, blame: ['victim@example.org'] }));
    expect(recipients).toEqual(['list@example.org']);
  });

  test('only a recipient who was put off is tried again', async () => {
    const { server, send } = await setUp({
      extraRecipients: ['ok@x.example', 'gone@x.example', 'grey@x.example'],
    });
    server.rejections.set('gone@x.example', 550).set('grey@x.example', 451);
    const error = await send(finished()).catch((thrown) => thrown);
    expect(error).not.toBeInstanceOf(Rejection);
    expect(error.message).toMatch(/gone@x.example: 550.*grey@x.example: 451/);

    server.rejections.clear();
    await send(finished(), 2);
    const [first, second] = [await server.mails.next(), await server.mails.next()];
    expect([first.recipients, second.recipients]).toEqual([['ok@x.example'], ['grey@x.example']]);
    expect(second.messageId).toBe(first.messageId);
  });

  test.each([
    [550, 1],
    [452, 14],
  ])('a lone recipient who gets %i is given up at attempt %i', async (code, attempt) => {
    const { server, send } = await setUp(LIST);
    server.rejections.set('list@example.org', code);
    await expect(send(finished(), attempt)).rejects.toBeInstanceOf(Rejection);
  });
});

describe('content', () => {
  test("other people's text stays text in headers and in HTML", async () => {
    const { receive } = await setUp({ ...LIST, subject: '%(result)s: %(builder)s on %(branch)s' });
    const received = await receive(filledWith('<script>é\r\nBcc: spy@example.org'));
    expect(received.subject).toBe('failure: full on <script>é Bcc: spy@example.org');
    expect(received.recipients).toEqual(['list@example.org']);
    expect(received.bcc).toBeUndefined();
    expect(received.html).not.toContain('<script');
    expect(received.html).toContain('&#60;script&#62;é');
    expect(received.text).toContain('and 280 more');
  });

  test('a function writes the message', async () => {
    const call = (_name, { build }) => ({ subject: 'Oh\nno', html: `<b>${build.result}</b>` });
    const { receive } = await setUp({ ...LIST, customMesg: 'write' }, { call });
    expect(await receive()).toMatchObject({
      subject: 'Oh no',
      html: expect.stringMatching(/^<b>failure<\/b>/),
    });
  });

  test('a function or subject that fails gives way to the default wording', async () => {
    const options = { ...LIST, customMesg: 'write', subject: '%(unset)s' };
    const { receive, warnings } = await setUp(options, { call: () => ({ html: { path: 'cert.pem' } }) });
    const { subject, text } = await receive();
    expect(subject).toBe('[Widget] full #12 failed on main');
    expect(text).toContain('test: 1 failed');
    expect(warnings).toEqual([expect.stringContaining('write failed'), expect.stringContaining('"unset"')]);
  });

  const logs = Object.entries({ 'compile.stdio': 9000, 'test.stdio': 100, 'test.server': 5000 }).map(
    ([label, bytes]) => {
      const [step, name] = label.split('.');
      return { step, name, bytes, read: (most) => Promise.resolve(Buffer.alloc(Math.min(bytes, most), 'x')) };
    },
  );

  test.each([
    [true, { 'compile.stdio.end.txt': 2950, 'test.stdio.txt': 100, 'test.server.end.txt': 2950 }],
    [['server', 'test.stdio'], { 'test.stdio.txt': 100, 'test.server.txt': 5000 }],
    [false, {}],
  ])('addLogs: %j shares out the size limit', async (addLogs, expected) => {
    const { receive } = await setUp({ ...LIST, addLogs, maxAttachedSize: 6000 }, { logsOf: () => logs });
    const sizes = (await receive()).attachments.map(({ filename, content }) => [
      filename,
      content.byteLength,
    ]);
    expect(Object.fromEntries(sizes)).toEqual(expected);
  });
});

describe('the connection', () => {
  const account = { ...LIST, user: 'ci', password: 'right', caFile: 'cert.pem' };
  const onAuth = ({ username, password }, _session, done) =>
    password === 'right' ? done(null, { user: username }) : done(new Error('Wrong password'));

  test("greets with a domain, the sender's if the host has none, or with the name that is given", async () => {
    expect(defaultClientName('laptop', 'ci@example.org')).toBe('example.org');
    expect(defaultClientName('ci.example.com', 'ci@example.org')).toBe('ci.example.com');
    const { clientName } = await (await setUp(LIST)).receive();
    expect(clientName).toBe(defaultClientName(hostname(), 'ci@example.org').toLowerCase());
    const named = await setUp({ ...LIST, clientName: 'farm.example.net' });
    expect(await named.receive()).toMatchObject({ clientName: 'farm.example.net' });
  });

  test.each(['auto', 'starttls', 'implicit'])('signs in with tls: %s', async (tls) => {
    const serving = { ...certificate, onAuth, secure: tls === 'implicit' };
    const { receive } = await setUp({ ...account, tls }, { serving });
    expect(await receive()).toMatchObject({ isEncrypted: true, user: 'ci' });
  });

  test.each([
    [{ password: 'wrong' }, {}, /535 Wrong password. Check "user"/, true],
    [{ user: undefined }, {}, /530.*Check "user"/, true],
    [{ tls: 'starttls', caFile: undefined }, {}, /self-signed certificate.*"caFile"/, false],
    [{ tls: 'starttls' }, { disabledCommands: ['STARTTLS'] }, /STARTTLS/, false],
    [{ tls: 'implicit' }, {}, /does not begin with TLS/, false],
  ])('%j against %j sends nothing, and says why', async (options, quirks, message, isFinal) => {
    const serving = { ...certificate, onAuth, ...quirks };
    const { server, send } = await setUp({ ...account, ...options }, { serving });
    const error = await send(finished()).catch((thrown) => thrown);
    expect(error.message).toMatch(message);
    expect(error instanceof Rejection).toBe(isFinal);
    expect(server.mails.all).toEqual([]);
  });

  test('the hint at starttls is also given in the app, whose BoringSSL has other words', async () => {
    const said =
      '1234:error:100000f7:SSL routines:OPENSSL_internal:WRONG_VERSION_NUMBER:ssl/tls_record.cc:231:';
    const connect = vi
      .spyOn(SMTPConnection.prototype, 'connect')
      .mockImplementation((done) => done(new Error(said)));
    onTestFinished(() => connect.mockRestore());
    const { send } = await setUp({ ...LIST, tls: 'implicit' });
    await expect(send(finished())).rejects.toThrow('it does not begin with TLS. Try "tls: starttls".');
  });

  test('a server that is down is worth another attempt', async () => {
    const { server, send } = await setUp(LIST);
    await server.close();
    const error = await send(finished()).catch((thrown) => thrown);
    expect(error.message).toContain(`Cannot send through 127.0.0.1:${server.port}: connect ECONNREFUSED`);
    expect(error).not.toBeInstanceOf(Rejection);
  });

  test.each([
    ['smtp.example.org', undefined, { port: 25, encryption: 'if offered', checksCertificate: true }],
    ['smtp.example.org:587', 'ci', { port: 587, encryption: 'required', checksCertificate: true }],
    ['smtp.example.org:465', 'ci', { port: 465, encryption: 'implicit', checksCertificate: true }],
    ['127.example.org', 'ci', { encryption: 'required', checksCertificate: true }],
    ['[::1]', 'ci', { host: '::1', encryption: 'if offered', checksCertificate: false }],
  ])('%s with the user %s means %j', (relayhost, user, expected) => {
    expect(relayOf({ relayhost, user, tls: 'auto' })).toMatchObject(expected);
  });
});
