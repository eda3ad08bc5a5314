package dev.graft.runtime.pipeline;

import dev.graft.runtime.Proposal;
import dev.graft.runtime.delivery.ConfigPublisher;
import dev.graft.runtime.delivery.Delivery;
import dev.graft.runtime.delivery.TypedValues;
import dev.graft.settings.layers.Assignment;
import dev.graft.store.journal.Rejections;
import dev.graft.store.revision.Draft;
import dev.graft.store.revision.Rejection;
import java.util.Map;
import java.util.Optional;

/** Turns what bundles write through Config Admin into proposals, without making the writer wait. */
public record BundleWrites(Pipeline pipeline, Delivery delivery, Rejections rejections) {
    private static final String ORIGIN = "Config Admin";

    public void propose(ConfigPublisher.Write write) {
        String pid = write.pid();
        delivery.unchecked(pid, 1);
        var unused = pipeline.submit(new Proposal(ORIGIN, Proposal.Mode.STRICT, draft -> {
                    delivery.unchecked(pid, -1);
                    edit(write, draft);
                }))
                .exceptionally(failure -> {
                    if (failure.getCause() instanceof Rejection rejection) {
                        rejections.add(
                                ORIGIN,
                                "a bundle's write to " + pid,
                                rejection,
                                pipeline.live().revision().number());
                    }
                    return null;
                });
    }

    private static void edit(ConfigPublisher.Write write, Draft draft) {
        String pid = write.pid();
        // Even a write that changes no setting may leave Config Admin different from them.
        draft.reread(pid);
        Map<String, Optional<Object>> values = write.values();
        if (values == null) {
            draft.unassign(pid, key -> true);
            return;
        }
        boolean inFiles = draft.content().sources().values().stream()
                .anyMatch(source -> source.pids().contains(pid));
        values.forEach((key, value) -> {
            Assignment assignment = TypedValues.encode(key, value.orElse(null));
            if (value.isPresent() || inFiles) {
                draft.assign(pid, assignment);
            } else {
                draft.unassign(pid, assignment::sets);
            }
        });
    }
}
