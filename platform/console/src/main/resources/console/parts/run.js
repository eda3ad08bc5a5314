import {stream} from '../api.js';
import {fill, h} from '../dom.js';
import {refresh} from '../live.js';
import {chart} from './chart.js';
import {badge, button, count} from './widgets.js';

const SHOWN = 100_000;
const KEPT = 10_000_000;
const MOST_MESSAGES = 20;
const FRAME = 100;

/** Starts a command, and returns an element that shows it. It goes on whether or not that is on the page. */
export function start(path, options) {
  const began = performance.now();
  const stop = new AbortController();
  const plot = chart();
  const output = transcript('Output', true);
  const [state, clock, notices, ending] = [
    h('span', {role: 'status'}),
    h('span.muted'),
    h('div.stack'),
    h('div.stack'),
  ];
  const bar = h('progress', {'aria-label': 'Progress'});
  const cancel = button('Cancel', () => stop.abort(), {id: 'cancel'});
  const element = h(
    'section.card.run',
    h('div.status', state, bar, clock, cancel),
    notices,
    plot.element,
    output.element,
    ending,
  );
  const run = {element, running: true, draw};
  let progress;

  function draw() {
    const seconds = `${((run.running ? performance.now() - began : run.took) / 1000).toFixed(1)} s`;
    if (progress?.total > 0) Object.assign(bar, {max: progress.total, value: progress.done});
    fill(
      clock,
      progress?.total > 0 && `${progress.done.toLocaleString('en')} of ${progress.total.toLocaleString('en')} · `,
      seconds,
    );
    plot.draw();
    output.draw();
  }

  function receive(event) {
    if (event.type === 'output') output.add(event.text);
    if (event.type === 'progress') progress = event;
    if (event.type === 'report') plot.add(event.series, event.x, event.y);
    if (event.type === 'message') notices.append(h('p.notice.warn', event.text));
    if (notices.childElementCount > MOST_MESSAGES) notices.firstChild.remove();
  }

  function end(outcome, content) {
    Object.assign(run, {running: false, took: performance.now() - began});
    clearInterval(timer);
    cancel.remove();
    // The server may leave out progress, so the last that came says nothing of a run that is done.
    if (outcome === 'done') progress = null;
    if (!progress) bar.remove();
    fill(state, badge(outcome));
    fill(ending, content);
    draw();
    stop.abort();
    refresh();
  }

  const timer = setInterval(() => element.isConnected && draw(), FRAME);
  const whileRunning = {signal: stop.signal};
  addEventListener(
    'graft-change',
    ({detail}) => detail.revision && plot.mark(`revision ${detail.revision}`),
    whileRunning,
  );
  addEventListener('graft-ended', () => stop.abort(), whileRunning);
  addEventListener('beforeunload', event => event.preventDefault(), whileRunning);
  fill(state, badge('running'));

  /** Resolves once the call is under way, and rejects if its options are refused. */
  run.accepted = new Promise((accept, refuse) => {
    stream(
      path,
      options,
      event => {
        if (event.type !== 'alive' || performance.now() - began > 1000) accept();
        receive(event);
      },
      stop.signal,
    )
      .then(
        ({result}) => end('done', result != null && h('details', {open: true}, h('summary', 'Result'), json(result))),
        failure => {
          if (failure.status === 400) refuse(failure);
          end(...(stop.signal.aborted ? ['cancelled'] : ['failed', h('p.notice.bad', failure.message)]));
        },
      )
      .finally(accept);
  });
  return run;
}

function json(result) {
  const text = transcript('Result', false);
  text.add(JSON.stringify(result, null, 2));
  text.draw();
  return text.element;
}

/** Text that grows without bound, of which the end is shown and much more can be saved. */
function transcript(label, following) {
  const pre = h('pre.output', {
    tabindex: 0,
    role: 'region',
    'aria-label': label,
    onscroll: () => {
      following = pre.scrollHeight - pre.scrollTop - pre.clientHeight < 30;
    },
  });
  const total = h('span');
  const cut = h('p.help', {hidden: true}, total, button('Save as a file', save, {class: 'link'}));
  const element = h('div', {hidden: true}, pre, cut);
  let [kept, length, drawn] = ['', 0, 0];

  function add(text) {
    length += text.length;
    kept = kept.length > 2 * KEPT ? kept.slice(-KEPT) + text : kept + text;
  }

  function draw() {
    if (length > drawn) {
      pre.append(kept.slice(-Math.min(SHOWN, length - drawn)));
      for (let extra = pre.textContent.length - SHOWN; extra > 0;) {
        const oldest = pre.firstChild;
        extra -= oldest.length;
        if (extra >= 0) oldest.remove();
        else oldest.deleteData(0, oldest.length + extra);
      }
      drawn = length;
      element.hidden = false;
      cut.hidden = length <= SHOWN;
      fill(
        total,
        `This is the end of ${count(length, 'character')}.`,
        length > KEPT && ` The last ${KEPT.toLocaleString('en')} are kept.`,
      );
    }
    if (following) pre.scrollTop = pre.scrollHeight;
  }

  function save() {
    const href = URL.createObjectURL(new Blob([kept.slice(-KEPT)]));
    h('a', {href, download: `${label.toLowerCase()}.txt`}).click();
    URL.revokeObjectURL(href);
  }

  return {element, add, draw};
}
