package dev.graft.admin.change;

import dev.graft.admin.fetch.Dependencies;
import dev.graft.admin.view.PluginViews;
import dev.graft.api.Call;
import dev.graft.api.Command;
import dev.graft.api.Help;
import dev.graft.api.Name;
import dev.graft.api.Positional;
import dev.graft.runtime.CallFailure;
import dev.graft.runtime.Proposal;
import dev.graft.store.revision.Draft;
import dev.graft.store.revision.Fault;
import dev.graft.store.revision.Feature;
import dev.graft.store.revision.Rejection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;

/** The verbs that change plugins. */
public final class PluginVerbs {
    private PluginVerbs() {}

    /** A change to named plugins. */
    private static void edit(
            VerbProposer changes,
            Call call,
            Guarded options,
            String verb,
            List<String> names,
            boolean force,
            BiConsumer<Draft, String> edit) {
        if (names.isEmpty()) {
            throw CallFailure.misuse("name at least one plugin");
        }
        changes.make(
                call,
                options,
                verb,
                verb + " " + String.join(" ", names),
                force ? Proposal.Mode.TOLERANT : Proposal.Mode.STRICT,
                draft -> names.stream()
                        .map(name -> PluginViews.find(draft.content(), name).id())
                        .toList()
                        .forEach(id -> edit.accept(draft, id)));
    }

    record NamesAndForce(
            @Positional @Help("The plugins' symbolic names; for a library also NAME@VERSION.")
            List<String> names,

            @Help("Go ahead even if other plugins use them, and let those fail.")
            boolean force,

            @Help(Guarded.HELP) Optional<Long> ifRevision)
            implements Guarded {}

    @Name("plugin remove")
    @Help("Removes plugins, and the dependencies that came with them and that nothing else needs.")
    public record Remove(VerbProposer changes) implements Command<NamesAndForce> {
        @Override
        public void run(NamesAndForce options, Call call) {
            edit(changes, call, options, "plugin remove", options.names(), options.force(), (draft, id) -> {
                draft.content().features().keySet().stream()
                        .filter(name -> !options.force()
                                && draft.content()
                                        .broughtBy()
                                        .getOrDefault(id, Set.of())
                                        .contains(Feature.user(name)))
                        .findFirst()
                        .ifPresent(name -> {
                            throw new Rejection(Fault.of(
                                    id + " is a part of the feature " + name + "; remove that, or use --force"));
                        });
                draft.remove(id);
                Dependencies.collect(draft, changes.server());
            });
        }
    }

    @Name("plugin stop")
    @Help("Stops plugins. They stay installed, and others can go on using their packages.")
    public record Stop(VerbProposer changes) implements Command<NamesAndForce> {
        @Override
        public void run(NamesAndForce options, Call call) {
            edit(changes, call, options, "plugin stop", options.names(), options.force(), Draft::stop);
        }
    }

    @Name("plugin start")
    @Help("Starts plugins that are stopped, or tries those again that have failed.")
    public record Start(VerbProposer changes) implements Command<Start.Names> {
        record Names(
                @Positional @Help("The plugins' symbolic names.")
                List<String> names,

                @Help(Guarded.HELP) Optional<Long> ifRevision)
                implements Guarded {}

        @Override
        public void run(Names options, Call call) {
            Optional<Proposal.Edit> files = changes.server().folders().settingsWaitingFor(Set.copyOf(options.names()));
            // They may be the very mend. If they are at fault, they stand rejected already.
            boolean done = files.isPresent()
                    && changes.tryTo(call, options, "plugin start", draft -> {
                        files.get().apply(draft);
                        options.names()
                                .forEach(name -> draft.start(
                                        PluginViews.find(draft.content(), name).id()));
                    });
            if (!done) {
                edit(changes, call, options, "plugin start", options.names(), false, Draft::start);
            }
        }
    }
}
