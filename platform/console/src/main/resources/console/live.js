import {session, stream, verbPath} from './api.js';
import {fill, h} from './dom.js';

const RETRY = 1500;
const SILENCE = 10_000;
const POLL = 2000;

const updates = new WeakMap();
const loading = new Set();
export const sleep = millis => new Promise(resolve => setTimeout(resolve, millis));

/**
 * Returns an element that shows draw(await load()), and keeps that up to date as the server changes.
 * While poll(data) holds, it also looks every few seconds, for facts that no revision announces.
 */
export function live(load, draw, poll) {
  const element = h('div.live', {'data-poll': !!poll});
  let shown, running, again;
  const show = (mark, content) => {
    if (mark !== shown) fill(element, content());
    shown = mark;
  };
  async function catchUp() {
    while (again) {
      again = false;
      await load().then(
        data => {
          element.toggleAttribute('data-poll', !!poll?.(data));
          show(JSON.stringify(data), () => draw(data));
        },
        failure => (failure.status !== 0 || !shown) && show(failure.message, () => h('p.notice.bad', failure.message)),
      );
    }
  }
  function update() {
    again = true;
    running ??= catchUp().finally(() => {
      loading.delete(running);
      running = null;
    });
    loading.add(running);
  }
  updates.set(element, update);
  update();
  return element;
}

export async function settled() {
  while (loading.size) await Promise.allSettled(loading);
}

export function refresh(selector = '.live') {
  document.querySelectorAll(selector).forEach(element => updates.get(element)());
}

setInterval(() => document.hidden || refresh('[data-poll]'), POLL);

/** Follows the server's changes until the session ends, and tells whether the server can be reached. */
export async function follow(onConnection) {
  // A browser has only six connections to a server, so a tab in the background gives its own back.
  const idle = own => document.hidden && session.streams <= own;
  while (!session.ended) {
    if (!idle(0)) {
      const stop = new AbortController();
      let joined = false;
      let watchdog = setTimeout(() => stop.abort(), SILENCE);
      await stream(
        verbPath('history'),
        {follow: true},
        event => {
          clearTimeout(watchdog);
          watchdog = setTimeout(() => stop.abort(), SILENCE);
          if (event.type === 'change') dispatchEvent(new CustomEvent('graft-change', {detail: event}));
          if (!joined) onConnection(true);
          if (!joined || event.type === 'change') refresh();
          joined = true;
          if (idle(1)) stop.abort();
        },
        stop.signal,
      ).catch(failure => {
        // A server that has too many followers still answers, so the pages are polled.
        if (failure.status) refresh();
        if (!idle(0)) onConnection(failure.status !== 0);
      });
      clearTimeout(watchdog);
    }
    await sleep(RETRY);
  }
}
