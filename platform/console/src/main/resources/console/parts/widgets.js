import {ask} from '../api.js';
import {fill, h, link, svg} from '../dom.js';
import {refresh, settled} from '../live.js';

const AT_ONCE = 100;
const TONES = {
  good: ['ready', 'active', 'live', 'done', 'healthy', 'accepted', 'added'],
  warn: ['degraded', 'stopping', 'draining', 'behind', 'undone', 'undoing', 'unrecorded'],
  bad: ['failed', 'rejected', 'removed'],
  busy: ['running', 'checking', 'rolling', 'changed'],
};
const ICONS = {
  theme: 'M20 14.5A8.5 8.5 0 0 1 9.5 4 8.5 8.5 0 1 0 20 14.5z',
  leave: 'M10 4H5v16h5m5-12 4 4-4 4m4-4H9',
  upload: 'M12 15V4M7.5 8.5 12 4l4.5 4.5M4 15v5h16v-5',
  good: 'm6 12.5 4 4 8-9',
  warn: 'M12 6v7m0 4.5v.1',
};

export const tone = state => Object.keys(TONES).find(name => TONES[name].includes(state)) ?? 'quiet';
export const icon = name =>
  svg('svg.icon', {viewBox: '0 0 24 24', 'aria-hidden': 'true'}, svg('path', {d: ICONS[name]}));
export const badge = (state, text = state) => h('span.badge', {class: tone(state)}, text);
export const empty = (...words) => h('p.empty', words);
export const chips = names =>
  h(
    'span.chips',
    names.map(name => h('span.chip', name)),
  );
export const count = (number, noun, plural = `${noun}s`) =>
  `${number.toLocaleString('en')} ${number === 1 ? noun : plural}`;
export const heading = (title, about, ...actions) => h('div.heading', h('div', h('h1', title), h('p', about)), actions);
export const card = (title, ...content) => h('section.card', h('h2', title), content);
export const tile = (label, value, href) =>
  h(href ? 'a.card.tile' : 'div.card.tile', {href}, h('span', label), h('strong', value));

export function time(instant) {
  const date = new Date(instant);
  const today = date.toDateString() === new Date().toDateString();
  return h(
    'time',
    {datetime: date.toISOString(), title: date.toLocaleString()},
    date.toLocaleString([], today ? {timeStyle: 'medium'} : {dateStyle: 'medium', timeStyle: 'short'}),
  );
}

export function table(columns, rows) {
  return h(
    'div.table',
    h(
      'table',
      h(
        'thead',
        h(
          'tr',
          columns.map(column => h('th', {scope: 'col'}, column)),
        ),
      ),
      h(
        'tbody',
        rows.map(cells =>
          h(
            'tr',
            cells.map(cell => h('td', cell)),
          ),
        ),
      ),
    ),
  );
}

/** A button that ignores clicks while its action runs, and shows why that failed. */
export function button(label, action, attributes) {
  const element = h(
    'button',
    {
      type: 'button',
      ...attributes,
      onclick: async () => {
        if (element.ariaBusy) return;
        element.ariaBusy = 'true';
        try {
          await action();
        } catch (failure) {
          if (failure.status === undefined) throw failure;
          toast(failure.message, 'bad');
        } finally {
          element.ariaBusy = null;
        }
      },
    },
    label,
  );
  return element;
}

export function toast(text, kind) {
  const element = h(
    'div.toast',
    {class: kind},
    h('span', text),
    button('×', () => element.remove(), {class: 'plain', 'aria-label': 'Dismiss'}),
  );
  document.getElementById('toasts')?.replaceChildren(element);
  if (kind === 'good') setTimeout(() => element.remove(), 5000);
}

/** Runs a verb that changes something, and says how it went. */
export async function change(name, options) {
  const {output, messages = []} = await ask(name, options);
  toast([output.trim(), ...messages].join('\n'), messages.length ? 'warn' : 'good');
  refresh();
  await settled();
}

/** Asks before an action, and stays open with the reason if that fails. Without an action it only tells. */
export function dialog(title, content, label, action) {
  const refusal = h('p.notice.bad', {role: 'alert'});
  const proceed = () =>
    action().then(
      () => element.close(),
      failure => (element.open ? fill(refusal, failure.message) : toast(failure.message, 'bad')),
    );
  const element = h(
    'dialog',
    {'aria-label': title, onclose: () => element.remove()},
    h('h2', title),
    h('div.stack', content, refusal),
    h(
      'div.actions',
      button(action ? 'Cancel' : 'Close', () => element.close()),
      action && button(label, proceed, {class: 'primary'}),
    ),
  );
  document.body.append(element);
  element.showModal();
}

const searches = new Map();

/** Draws the items that match a search, a hundred at a time. The search outlives the element, under its noun. */
export function searchable(noun, items, textOf, draw) {
  if (!searches.has(noun)) searches.set(noun, {text: '', most: AT_ONCE});
  const search = searches.get(noun);
  const results = h('div.results', {'data-scroll': noun});
  function show(update) {
    Object.assign(search, update);
    const found = items.filter(item => textOf(item).toLowerCase().includes(search.text.toLowerCase()));
    const more = found.length - search.most;
    fill(
      results,
      found.length
        ? draw(found.slice(0, search.most))
        : empty(search.text ? 'Nothing matches.' : `There are no ${noun}.`),
      more > 0 &&
        button(`Show more (${more} left)`, () => show({most: search.most + AT_ONCE}), {
          id: `more-${noun}`,
          class: 'more',
        }),
    );
  }
  show();
  return [
    (items.length > 8 || search.text) &&
      h('input.search', {
        id: `search-${noun}`,
        type: 'search',
        value: search.text,
        placeholder: `Search ${noun}`,
        'aria-label': `Search ${noun}`,
        oninput: ({target}) => show({text: target.value, most: AT_ONCE}),
        onkeydown: event => event.key === 'Enter' && event.preventDefault(),
      }),
    results,
  ];
}

/** The list at a page's side, from which one thing is open. */
export function chooser(page, names, chosen, mark) {
  return h(
    'nav.chooser',
    {'aria-label': `All ${page}`},
    searchable(page, names, String, found =>
      found.map(name =>
        h(
          'a',
          {id: `choose-${name}`, href: link(page, name), 'aria-current': name === chosen && 'true'},
          h('span', name),
          mark(name),
        ),
      ),
    ),
  );
}
