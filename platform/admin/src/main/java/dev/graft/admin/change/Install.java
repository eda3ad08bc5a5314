package dev.graft.admin.change;

import dev.graft.admin.feature.FeatureCatalog;
import dev.graft.admin.fetch.FetchedFiles;
import dev.graft.admin.fetch.Fetcher;
import dev.graft.admin.fetch.Upgrade;
import dev.graft.api.Call;
import dev.graft.api.Command;
import dev.graft.api.Help;
import dev.graft.api.Name;
import dev.graft.api.Positional;
import dev.graft.runtime.CallFailure;
import dev.graft.runtime.Proposal;
import dev.graft.runtime.VerbCall;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArraySet;

/** Fetches jars from wherever they are, and proposes them with their dependencies as one change. */
@Name("plugin install")
@Help(
        "Installs plugins, or swaps them for the running versions, as one change. With --watch, it swaps in each rebuild.")
public record Install(VerbProposer changes) implements Command<Install.Options> {
    record Options(
            @Positional @Help("Jars, folders of jars, https: URLs, or mvn:GROUP:ARTIFACT:VERSION.")
            List<String> sources,

            @Help("Leave out the Maven dependencies.") boolean noDeps,

            @Help("The hash that each source must have, in their order.")
            List<String> sha256,

            @Help(Guarded.HELP) Optional<Long> ifRevision)
            implements Guarded {
        Options {
            if (sources.isEmpty()) {
                throw new IllegalArgumentException("name at least one jar, URL or mvn:GROUP:ARTIFACT:VERSION");
            }
            Fetcher.requireHashes(sha256, sources.size());
        }
    }

    @Override
    public void run(Options options, Call call) throws IOException {
        try (FetchedFiles sources = new FetchedFiles(changes.server(), VerbCall.of(call))) {
            fetch(options, sources, "plugin install", VerbCall.of(call));
            FeatureCatalog.builtAround(options.sources())
                    .forEach(name -> VerbCall.of(call)
                            .remark(
                                    "note: graft feature install %s installs it with all the bundles and settings that it needs"
                                            .formatted(name)));
            changes.make(call, options, "plugin install", sources.local().subject(), Proposal.Mode.STRICT, sources);
        }
    }

    private static void fetch(Options options, FetchedFiles sources, String verb, VerbCall call) throws IOException {
        for (int i = 0; i < options.sources().size(); i++) {
            sources.add(
                    options.sources().get(i),
                    !options.noDeps(),
                    options.sha256().isEmpty() ? "" : options.sha256().get(i));
        }
        if (!sources.local().pids().isEmpty()) {
            throw CallFailure.misuse(verb + " takes jars; graft apply takes settings files too");
        }
        sources.complete();
        if (options.noDeps()
                && options.sources().stream().allMatch(source -> !source.contains("//"))
                && !sources.coordinates().isEmpty()
                && sources.lackAnything()) {
            call.remark("note: graft %s %s fetches what these jars lack, if their POMs have it"
                    .formatted(verb, String.join(" ", options.sources())));
        }
    }

    @Name("plugin upgrade")
    @Help("Replaces libraries by other versions, and moves the plugins that use them, as one change.")
    public record Replace(VerbProposer changes) implements Command<Options> {
        @Override
        public void run(Options options, Call call) throws IOException {
            try (FetchedFiles sources = new FetchedFiles(changes.server(), VerbCall.of(call))) {
                fetch(options, sources, "plugin upgrade", VerbCall.of(call));
                // The edit runs on the pipeline's thread, which must not wait for the caller.
                Set<String> warnings = new CopyOnWriteArraySet<>();
                try {
                    changes.make(
                            call,
                            options,
                            "plugin upgrade",
                            sources.local().subject(),
                            Proposal.Mode.STRICT,
                            Upgrade.of(changes.server(), sources, warnings::add));
                } finally {
                    warnings.forEach(call::warn);
                }
            }
        }
    }
}
