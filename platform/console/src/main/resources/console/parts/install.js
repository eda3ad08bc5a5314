import {upload, verb} from '../api.js';
import {h} from '../dom.js';
import {difference} from './difference.js';
import {change, dialog, icon} from './widgets.js';

/** The place to drop jars. While it is on the page, a drop anywhere in the window counts. */
export function dropZone() {
  return h(
    'label.drop',
    icon('upload'),
    h('b', 'Drop a jar to install it'),
    h('span.help', 'Or choose files. You see a dry run before anything changes.'),
    h('input', {
      type: 'file',
      multiple: true,
      onchange: ({target}) => {
        tryOut([...target.files]);
        target.value = '';
      },
    }),
  );
}

for (const type of ['dragover', 'dragleave', 'drop']) {
  addEventListener(type, event => {
    if (!event.dataTransfer.types.includes('Files')) return;
    // Left to itself, the browser would open the file in place of the console.
    event.preventDefault();
    const zone = document.querySelector('.drop');
    zone?.classList.toggle('over', type === 'dragover');
    if (zone && type === 'drop') tryOut([...event.dataTransfer.files]);
  });
}

async function tryOut(dropped) {
  const zone = document.querySelector('.drop');
  if (!dropped.length || zone.ariaBusy) return;
  const title = `Dry run of ${dropped.length > 1 ? `${dropped.length} files` : dropped[0].name}`;
  const list = (kind, words, names) =>
    names.length > 0 && h('p.notice', {class: kind}, words, names.join(words ? ', ' : '\n'));
  zone.ariaBusy = 'true';
  try {
    const files = await upload(dropped);
    const result = await verb('apply', {files, 'dry-run': true});
    if (!result.changed) return dialog(title, h('p', 'This is live already, so nothing would change.'));
    dialog(
      title,
      [
        h('p.notice.good', 'It passes its checks. Nothing has been applied yet.'),
        difference(result),
        list('quiet', 'Would be swapped while serving: ', result.swaps),
        list('warn', 'Would restart, and so could not be tried: ', result.restarts),
        list('warn', '', result.warnings),
      ],
      'Install',
      () => change('apply', {files}),
    );
  } catch (failure) {
    dialog(title, h('p.notice.bad', failure.message));
  } finally {
    zone.ariaBusy = null;
  }
}
