package dev.graft.runtime.plan;

import static dev.graft.runtime.plan.Scenario.library;
import static dev.graft.runtime.plan.Scenario.plugin;
import static org.assertj.core.api.Assertions.assertThat;

import dev.graft.store.revision.Content;
import dev.graft.store.revision.FleetShare;
import dev.graft.store.revision.Plugin;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class LibrariesTest {
    private final Map<String, Libraries.Jar> jars = new HashMap<>();
    private final Map<String, Set<String>> broughtBy = new HashMap<>();
    private final Set<Set<String>> together = new HashSet<>();

    /** Adds a jar that exports the package of its name. A service of the JDK begins with "java.". */
    private String add(Plugin plugin, String service, String... wires) {
        jars.put(
                plugin.id(),
                new Libraries.Jar(
                        plugin,
                        plugin.library(),
                        Set.of(wires),
                        Set.of(plugin.name()),
                        service.isEmpty() ? Set.of() : Set.of(service),
                        service.startsWith("java.")));
        return plugin.id();
    }

    private List<String> of(String id, String... preferred) {
        return new Libraries(
                        jars,
                        new Content(
                                Map.of(), Set.of(), Map.of(), Map.of(), broughtBy, together, Map.of(), FleetShare.NONE))
                .of(id, Set.of(preferred));
    }

    @Test
    void areThoseWiredTheirDependenciesAndThoseInstalledWithItButNoPlugin() {
        String deep = add(library("deep", 1), "");
        String near = add(library("near", 1), "", deep);
        String runtime = add(library("runtime", 1), "");
        String mate = add(library("mate", 1), "");
        String others = add(library("others", 1), "");
        add(plugin("shop", 1), "", near, add(plugin("api", 1), ""));
        broughtBy.put(runtime, Set.of(near));
        together.add(Set.of("shop", mate, add(plugin("other", 1), "", others)));

        assertThat(of("shop"))
                .containsExactlyInAnyOrder(near, deep, runtime, mate)
                .startsWith(near);
        assertThat(of(add(plugin("stranger", 1), ""))).isEmpty();
    }

    @Test
    void takeInProvidersOfTheirServicesThroughAnyNumberOfSteps() {
        String api = add(library("tax", 1), "");
        String vat = add(library("vat", 1), "tax.Rule", api);
        String zone = add(library("zone", 1), "vat/zones/eu", vat);
        add(library("idle", 1), "tax.deeper.Rule", api);

        assertThat(of(add(plugin("shop", 1), "", api))).containsExactly(api, vat, zone);
    }

    @Test
    void haveOneVersionOfEachNameAndNoProviderForAnother() {
        String old = add(library("tax", 1), "");
        String first = add(library("vat", 1), "tax.Rule", old);
        String second = add(library("vat", 2), "tax.Rule", old);
        add(library("vat", 3), "tax.Rule", add(library("tax", 2), ""));
        add(plugin("shop", 1), "", old);

        assertThat(of("shop")).containsExactly(old, second);
        assertThat(of("shop", first)).containsExactly(old, first);
    }

    @Test
    void takeInAProviderForTheJdkOnlyIfItCameForNoOtherPlugin() {
        String alone = add(library("alone", 1), "java.sql.Driver");
        broughtBy.put(add(library("brought", 1), "java.sql.Driver"), Set.of("other"));
        together.add(Set.of(add(plugin("other", 1), ""), add(library("mate", 1), "java.sql.Driver")));

        assertThat(of(add(plugin("shop", 1), ""))).containsExactly(alone);
    }

    @Test
    void neverHoldTwoVersionsOrAPluginWhateverTheWiring() {
        Random random = new Random(15);
        for (int round = 0; round < 200; round++) {
            List<Plugin> all = IntStream.range(0, 12)
                    .mapToObj(i -> i < 3 ? plugin("p" + i, 1) : library("l" + i / 2, i % 2))
                    .toList();
            all.forEach(one -> add(
                    one,
                    random.nextBoolean() ? "l" + random.nextInt(6) + ".Service" : "",
                    all.get(random.nextInt(all.size())).id()));

            assertThat(of("p0"))
                    .map(id -> jars.get(id).plugin())
                    .allMatch(Plugin::library)
                    .map(Plugin::name)
                    .doesNotHaveDuplicates();
            assertThat(of("p0"))
                    .containsAll(jars.get("p0").wires().stream()
                            .filter(id -> id.contains("@"))
                            .toList());
        }
    }
}
