package dev.graft.runtime.pipeline;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import dev.graft.runtime.Proposal;
import dev.graft.runtime.plan.VersionState;
import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.runtime.server.Scripted;
import dev.graft.runtime.server.WithRuntime;
import dev.graft.store.revision.Rejection;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.osgi.framework.Bundle;

class PlanExecutorTest extends WithRuntime {
    private static final Map<String, String> SWAPS = Map.of("a", "overlap", "b", "overlap", "c", "restart");

    private Proposal.Edit version(String name, int version) throws IOException {
        return install(Scripted.jar(name, version, SWAPS.get(name), context -> {}));
    }

    private List<Proposal.Edit> randomParts(Random random) throws IOException {
        List<Proposal.Edit> parts = new ArrayList<>();
        for (String name : List.of("a", "b", "c")) {
            switch (random.nextInt(4)) {
                case 0 -> parts.add(version(name, 2));
                case 1 -> parts.add(draft -> draft.remove(name));
                case 2 -> parts.add(draft -> draft.stop(name));
                default -> {}
            }
        }
        parts.add(install(Scripted.jar("broken", 1, Scripted::fail)));
        Collections.shuffle(parts, random);
        return parts;
    }

    @Test
    void leavesRunningWhatRanBeforeAnyChangeThatFails() throws IOException {
        propose(version("a", 1), version("b", 1), version("c", 1));
        for (int seed = 0; seed < 12; seed++) {
            LiveState before = (LiveState) server.live();
            List<Proposal.Edit> parts = randomParts(new Random(seed * 7919L));
            Proposal.Mode mode = seed % 3 == 0 ? Proposal.Mode.DRY_RUN : Proposal.Mode.STRICT;
            assertThatExceptionOfType(Rejection.class)
                    .isThrownBy(() -> propose(mode, parts))
                    .withMessageContaining("broken was told to throw");

            LiveState after = (LiveState) server.live();
            assertThat(after.revision()).as("seed %d", seed).isEqualTo(before.revision());
            assertThat(running()).as("seed %d", seed).containsExactly("a 1.0.0", "b 1.0.0", "c 1.0.0");
            for (PluginInstance instance : after.instances().values()) {
                String id = instance.plugin().id();
                assertThat(instance.state()).as("seed %d, %s", seed, id).isEqualTo(VersionState.LIVE);
                assertThat(instance.bundle().getState()).isEqualTo(Bundle.ACTIVE);
                if (mode == Proposal.Mode.DRY_RUN || !instance.mustRestart()) {
                    assertThat(instance).isSameAs(before.instances().get(id));
                }
            }
        }
    }
}
