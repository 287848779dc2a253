import type { Call, Rule, Rules } from './call.ts';
import { template, templates } from './templates.ts';
import { flag, number } from './values.ts';

function transfer(
  type: string,
  positions: [string, string],
  read: (call: Call) => { src: unknown; dest: string },
): Rule {
  return {
    positions: [...positions, 'workdir', 'maxsize', 'blocksize', 'mode'],
    translate(call) {
      const { src, dest } = read(call);
      call.entry.set({
        type,
        src,
        dest,
        workdir: call.get('workdir', template),
        maxSize: call.get('maxsize', number),
        mode: call.get('mode', (mode) => number(mode).toString(8).padStart(3, '0')),
      });
      if (!/^([/~]|\w:)/.test(String(type === 'upload' ? dest : src)))
        call.say(
          'note',
          "The path on the master starts at the farm's home, in place of Buildbot's base directory.",
        );
      call.leaveOut('note', ['blocksize', 'compress'], 'Headrace chooses how files travel.');
    },
  };
}

const upload = transfer('upload', ['workersrc', 'masterdest'], (call) => ({
  src: call.need('workersrc', template),
  // With a slash at its end, a folder would arrive inside the destination.
  dest: call.need('masterdest', template).replace(/(?<=.)\/+$/, ''),
}));

export const transferSteps: Rules = {
  FileUpload: upload,
  DirectoryUpload: upload,
  MultipleFileUpload: transfer('upload', ['workersrcs', 'masterdest'], (call) => {
    // Here a source is always a glob.
    call.get('glob', flag);
    return {
      src: call.need('workersrcs', templates),
      dest: call.need('masterdest', template).replace(/\/*$/, '/'),
    };
  }),
  FileDownload: transfer('download', ['mastersrc', 'workerdest'], (call) => ({
    src: call.need('mastersrc', template),
    dest: call.need('workerdest', template),
  })),
  TreeSize: {
    translate: (call) => call.entry.set({ type: 'treeSize', workdir: call.get('workdir', template) }),
  },
};
