import {session, verb} from '../api.js';
import {fill, h} from '../dom.js';
import {fields} from './fields.js';
import {button, change, count, empty} from './widgets.js';

const drafts = new Map();

/** Returns what has been typed into a form but not sent, which outlives a visit to another page. */
export function draft(name) {
  if (!drafts.has(name)) drafts.set(name, {edits: new Map(), errors: new Map(), refusal: ''});
  return drafts.get(name);
}

/** Loads a PID's settings, and their schema if a record declares them. */
export async function describe(pid) {
  const [settings, schema] = await Promise.all([
    verb('config explain', {pid}),
    verb('config schema', {pid}).catch(failure => (failure.status === 422 ? null : Promise.reject(failure))),
  ]);
  return {settings, schema};
}

/** Makes a form from a schema. What submit throws is shown beside the fields that it names. */
export function form({id, schema, settings, state, submit, footer, unset}) {
  const body = h('div.fields', {'data-scroll': id});
  const foot = h('div.foot');
  const element = h('form', {id, onsubmit: send}, body, foot);
  const known = new Map(settings.map(setting => [setting.key, setting]));
  const {edits, errors} = state;
  let drawn;

  function redraw() {
    const result = fields({id, schema, known, edits, errors, unset, readOnly: !session.admin, redraw, edited});
    drawn = result.drawn;
    fill(body, result.elements.length ? result.elements : empty('There is nothing to set.'));
    drawFoot();
  }

  function drawFoot() {
    fill(foot, h('p.notice.bad', {role: 'alert'}, state.refusal), session.admin && footer(discard));
  }

  function edited(key) {
    const field = body.querySelector(`[data-key="${CSS.escape(key)}"]`);
    field.classList.toggle('edited', edits.has(key));
    drawFoot();
    field.scrollIntoView({block: 'nearest'});
  }

  function discard() {
    edits.clear();
    blame('');
  }

  function blame(detail) {
    errors.clear();
    state.refusal = detail
      .split('\n')
      .filter(line => {
        const key = line.match(/"(.*?)"/)?.[1];
        if (drawn.has(key)) errors.set(key, line.trim().replace(/^config set: /, ''));
        return !drawn.has(key) && !/^see graft .* --help$/.test(line);
      })
      .join('\n');
    redraw();
    body.querySelector('[aria-invalid]')?.focus();
  }

  async function send(event) {
    event.preventDefault();
    if (element.ariaBusy) return;
    element.ariaBusy = 'true';
    await submit(new Map(edits)).then(
      () => state.blame(''),
      failure => state.blame(failure.message),
    );
    element.ariaBusy = null;
  }

  // A change may have this form replaced while it waits for its answer, which then goes to the successor.
  state.blame = blame;
  redraw();
  return element;
}

/** The form that changes a PID's live settings. */
export function settingsForm(pid, {schema, settings}) {
  const state = draft(`settings ${pid}`);
  return form({
    id: 'set',
    schema,
    settings,
    state,
    async submit(edits) {
      if (!edits.size) return;
      const [key, value, ...more] = [...edits].flat();
      await change('config set', {pid, key, value, more});
      edits.forEach((sent, name) => state.edits.get(name) === sent && state.edits.delete(name));
    },
    unset: session.admin && (key => change('config unset', {pid, key})),
    footer: discard =>
      state.edits.size > 0 &&
      h(
        'div.actions',
        h('span.muted', count(state.edits.size, 'unsaved edit')),
        button('Discard', discard),
        h('button.primary', 'Save'),
      ),
  });
}
