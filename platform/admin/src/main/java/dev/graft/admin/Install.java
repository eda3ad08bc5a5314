package dev.graft.admin;

import dev.graft.api.Call;
import dev.graft.api.Command;
import dev.graft.api.CommandException;
import dev.graft.api.Help;
import dev.graft.api.Name;
import dev.graft.api.Positional;
import dev.graft.runtime.dispatch.Invocation;
import dev.graft.runtime.pipeline.Proposal;
import dev.graft.runtime.revision.Upload;
import dev.graft.runtime.server.Server;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Fetches jars from wherever they are, and proposes them with their dependencies as one change. */
@Name("plugin install")
@Help(
        "Installs plugins, or swaps them for the running versions, as one change. With --watch, it swaps in each rebuild.")
record Install(Changes changes) implements Command<Install.Options> {
    record Options(
            @Positional @Help("Jars, folders of jars, https: URLs, or mvn:GROUP:ARTIFACT:VERSION.")
            List<String> sources,

            @Help("Leave out the Maven dependencies.") boolean noDeps,

            @Help("The hash that each source must have, in their order.")
            List<String> sha256) {
        Options {
            if (sources.isEmpty()) {
                throw new IllegalArgumentException("name at least one jar, URL or mvn:GROUP:ARTIFACT:VERSION");
            }
            if (!sha256.isEmpty()
                    && (sha256.size() != sources.size()
                            || !sha256.stream().allMatch(hash -> hash.matches("\\p{XDigit}{64}")))) {
                throw new IllegalArgumentException("--sha256 takes 64 hexadecimal digits for each source");
            }
        }
    }

    @Override
    public void run(Options options, Call call) throws IOException {
        Server server = changes.server();
        try (Fetcher fetcher = new Fetcher(server, (Invocation) call)) {
            List<Upload> named = new ArrayList<>();
            List<Dependencies> brought = new ArrayList<>();
            for (int i = 0; i < options.sources().size(); i++) {
                String source = options.sources().get(i);
                Fetcher.Fetched fetched = fetcher.fetch(
                        source, !options.noDeps(), !options.sha256().isEmpty());
                Parcel parcel = Parcel.of(fetched.jars(), server.home());
                if (!parcel.pids().isEmpty()) {
                    throw Changes.misuse("plugin install takes jars; graft apply takes settings files too");
                }
                for (Upload upload : parcel.uploads()) {
                    if (!options.sha256().isEmpty()
                            && !upload.sha().equalsIgnoreCase(options.sha256().get(i))) {
                        throw new CommandException("%s has the SHA-256 %s, not the one given; nothing was installed"
                                .formatted(upload.file().getFileName(), upload.sha()));
                    }
                    named.add(upload);
                    if (upload.plugin() != null && fetched.dependencies().isPresent()) {
                        brought.add(Dependencies.of(
                                upload.plugin(), fetched.dependencies().get(), server));
                    }
                }
            }
            Parcel parcel = new Parcel(named.stream().distinct().toList());
            changes.make(call, "plugin install", parcel.subject(), Proposal.Mode.STRICT, draft -> {
                parcel.apply(draft);
                for (Dependencies dependencies : brought) {
                    dependencies.addTo(draft, server);
                }
                Dependencies.collect(draft, server);
            });
        }
    }
}
