import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readCommitMail } from './formats.ts';
import { readMessage } from './read-message.ts';

const fixture = (name: string) => readFileSync(join(import.meta.dirname, 'fixtures', `${name}.eml`), 'utf8');
const read = (message: string | Buffer, format?: 'svn' | 'syncmail') =>
  readMessage({ bytes: Buffer.from(message), isCut: false }, (mail) => readCommitMail(mail, format));

const common = {
  who: 'dev',
  revision: null,
  branch: null,
  category: null,
  comments: 'Measure the größe\n\nIt was guessed before.',
  committedAt: Date.parse('2027-01-04T11:00Z'),
};
const onStable = {
  branch: 'STABLE',
  files: ['widget/src/size.c', 'widget/src/read me.txt', 'widget/src/old.c'],
};
const inTrunk = (...files: string[]) => ({
  revision: '42',
  files: files.map((file) => `widget/trunk/${file}`),
});

describe.for(
  Object.entries({
    freshcvs: { files: ['widget/src/size.c', 'widget/read me.txt', 'widget/doc', 'gadget/Makefile'] },
    syncmail: onStable,
    bonsai: { ...onStable, who: 'dev@example.org' },
    'commit-email': inTrunk('doc', 'read me.txt', 'src/old.c', 'src/size.c'),
    svnmailer: {
      ...inTrunk('doc', 'read me.txt', 'src/size.c'),
      comments: 'Measure the größe\n\nAdded:\n  a ruler',
    },
  }),
)('%s', ([name, particulars]) => {
  const message = fixture(name);
  test.for(
    Object.entries({
      'as it is': message,
      'with CRLF': message.replaceAll('\n', '\r\n'),
      'with a byte-order mark': `\uFEFF${message}`,
      'in UTF-16': Buffer.from(`\uFEFF${message}`, 'utf16le'),
      'in Latin-1 that is not declared': Buffer.from(message, 'latin1'),
      'out of an mbox': `From dev@example.org Mon Jan  4 12:00:00 2027\n${message}`,
    }),
  )('is read %s', async ([, bytes]) => {
    expect(await read(bytes)).toEqual([{ ...common, ...particulars }]);
  });
});

test('a declared encoding is believed', async () => {
  const [head, tail] = fixture('commit-email').replace('UTF-8', 'koi8-r').split('größe');
  const bytes = Buffer.concat([Buffer.from(head), Buffer.from([0xc4, 0xc1]), Buffer.from(tail)]);
  expect((await read(bytes))[0].comments).toContain('Measure the да');
});

test("the text is found in base64, beside a mailing list's footer", async () => {
  const [head, ...body] = fixture('syncmail').split('\n\n');
  const parts = [
    `Content-Type: text/plain; charset=utf-8\nContent-Transfer-Encoding: base64\n\n${Buffer.from(body.join('\n\n')).toString('base64')}`,
    `Content-Type: text/plain\n\n${'_'.repeat(47)}\nThe commits mailing list`,
  ];
  const message = `${head}\nContent-Type: multipart/mixed; boundary=b\n\n--b\n${parts.join('\n--b\n')}\n--b--\n`;
  expect(await read(message)).toEqual([{ ...common, ...onStable }]);
});

test('a CVS commit to two branches is two changes', async () => {
  const changes = await read(
    fixture('syncmail').replace('Removed Files:\n      Tag: STABLE', 'Removed Files:'),
  );
  expect(changes.map(({ branch, files }) => [branch, files.length])).toEqual([
    ['STABLE', 2],
    [null, 1],
  ]);
});

test.for([
  'Update of /srv/cvs/widget/new\n\nLog Message:\nDirectory /srv/cvs/widget/new added to the repository\n',
  'Tag|/srv/cvs|1799060400|RELEASE|add|/srv/cvs/widget|size.c|1.4\n',
])('a new folder or a tag is understood, and is no change', async (body) => {
  expect(await read(`From: dev@example.org\nSubject: widget/new - New directory\n\n${body}`)).toEqual([]);
});

test.for([
  ['', 'it is empty'],
  [
    'Subject: Lunch?\n\nAt noon.',
    'it is in none of the formats freshcvs, syncmail, bonsai, svn (subject: Lunch?)',
  ],
  [fixture('commit-email').replace(/^(?=.)/gm, '> '), 'it is in none of the formats'],
  [fixture('freshcvs').split('Log message')[0], 'it has no line "Log message:"'],
  [fixture('bonsai').replace(':ENDLOGCOMMENT', ''), 'it has no line ":ENDLOGCOMMENT"'],
  [fixture('bonsai').replace('C|1799060400', 'C|noon'), 'describes no file'],
  [fixture('syncmail').replace('] widget/src', ']'), 'it has no subject that names the folder'],
  [
    fixture('syncmail').replaceAll('STABLE', '--help'),
    'field "branch" must be one line that does not begin with "-"',
  ],
  [fixture('commit-email').replace(/^ {3}widget.*\n/gm, ''), 'it has no files'],
])('a damaged or stray message is refused with the reason (%#)', async ([message, reason]) => {
  await expect(read(message)).rejects.toThrow(reason);
});

test('with a format given, a message in another is refused', async () => {
  await expect(read(fixture('syncmail'), 'svn')).rejects.toThrow('its format is syncmail, not svn');
});
