package dev.graft.runtime.delivery;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import dev.graft.api.ConfigConsumer;
import dev.graft.api.Default;
import dev.graft.api.Name;
import dev.graft.runtime.Proposal;
import dev.graft.runtime.configadmin.TypedValues;
import dev.graft.runtime.server.Scripted;
import dev.graft.runtime.server.WithRuntime;
import dev.graft.store.revision.Rejection;
import java.io.IOException;
import java.util.Dictionary;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.osgi.framework.Constants;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.ServiceRegistration;
import org.osgi.service.cm.ConfigurationPlugin;
import org.osgi.service.cm.ManagedService;
import org.osgi.service.cm.ManagedServiceFactory;

/** Who is told what, through a real Config Admin and the relay that stands between it and the plugins. */
class DeliveryTest extends WithRuntime {
    private final List<String> told = new CopyOnWriteArrayList<>();

    public record Pool(@Default("0") int size) {}

    @Name("pool")
    private final class PoolConsumer implements ConfigConsumer<Pool> {
        @Override
        public void apply(Pool settings) {
            told.add("consumer " + settings.size());
        }
    }

    private final class PoolFactory implements ManagedServiceFactory {
        @Override
        public String getName() {
            return "pools";
        }

        @Override
        public void updated(String pid, Dictionary<String, ?> properties) {
            told.add(pid + " " + properties.get("size"));
        }

        @Override
        public void deleted(String pid) {
            told.add(pid + " deleted");
        }
    }

    /** Installs a {@code ManagedService} for the PID pool, which throws on the given sizes. */
    private Proposal.Edit managed(String name, int version, String... refused) throws IOException {
        ManagedService service = properties -> {
            String size = properties == null ? "none" : String.valueOf(properties.get("size"));
            told.add(name + version + " " + size);
            if (List.of(refused).contains(size)) {
                throw new IllegalArgumentException("cannot be " + size);
            }
        };
        return managed(name, version, service);
    }

    private Proposal.Edit managed(String name, int version, ManagedService service) throws IOException {
        return install(
                Scripted.jar(name, version, context -> register(context, ManagedService.class, service, "pool")));
    }

    private Proposal.Edit consumer() throws IOException {
        return install(Scripted.jar(
                "typed",
                1,
                context -> context.registerService(ConfigConsumer.class.getName(), new PoolConsumer(), null)));
    }

    private static Proposal.Edit size(String size) {
        return set("pool", "size", size);
    }

    private Object published() throws IOException {
        return admin().getConfiguration("pool", "?").getProperties().get("size");
    }

    @Test
    void tellsAManagedServiceEachChangeOnceAndNothingElse() throws IOException {
        propose(managed("a", 1));
        propose(size("1"));
        propose(set("other", "size", "2"));
        propose(draft -> draft.reread("pool"));
        propose(unset("pool", "size"));
        assertThat(told).containsExactly("a1 none", "a1 1", "a1 none");
    }

    @Test
    void tellsOnlyTheSuccessorOfSettingsThatComeWithIt() throws IOException {
        propose(managed("a", 1), size("1"));
        propose(managed("a", 2), size("2"));
        assertThat(told).containsExactly("a1 1", "a2 2");
    }

    @Test
    void neverTellsTheOldVersionOfSettingsThatItsSuccessorRefuses() throws IOException {
        propose(managed("a", 1), size("1"));
        assertThatExceptionOfType(Rejection.class).isThrownBy(() -> propose(managed("a", 2, "2"), size("2")));
        assertThat(told).containsExactly("a1 1", "a2 2");
        assertThat(running()).containsExactly("a 1.0.0");
    }

    @Test
    void bringsTheOldSettingsBackToAllWhenOneRefuses() throws IOException {
        propose(managed("a", 1), managed("b", 1, "2"), size("1"));
        told.clear();
        assertThatExceptionOfType(Rejection.class)
                .isThrownBy(() -> propose(size("2")))
                .withMessageContainingAll("b 1.0.0 refuses the settings of pool", "cannot be 2");
        assertThat(told).hasSize(4).containsSubsequence("a1 2", "a1 1").containsSubsequence("b1 2", "b1 1");
        assertThat(published()).isEqualTo("1");
    }

    @Test
    void rejectsSettingsOnWhichAReceiverHangsAndServesTheOthersAfterwards() throws IOException {
        CompletableFuture<Void> released = new CompletableFuture<>();
        ManagedService hanging = properties -> {
            if (properties.get("size").equals("2")) {
                released.join();
            }
        };
        propose(managed("a", 1), managed("b", 1, hanging), size("1"), set("graft", "start-timeout", "2s"));
        try {
            assertThatExceptionOfType(Rejection.class)
                    .isThrownBy(() -> propose(size("2")))
                    .withMessageContaining("b 1.0.0 refuses the settings of pool: it did not return within 2s");
            propose(size("3"));
            assertThat(told).containsExactly("a1 1", "a1 2", "a1 1", "a1 3");
        } finally {
            released.complete(null);
        }
    }

    @Test
    void followsAManagedServiceToAnotherPidAndForgetsItOnceWithdrawn() throws IOException {
        ManagedService service = properties -> told.add(String.valueOf(properties.get("size")));
        CompletableFuture<ServiceRegistration<?>> registration = new CompletableFuture<>();
        Scripted.Script start =
                context -> registration.complete(register(context, ManagedService.class, service, "pool"));
        propose(install(Scripted.jar("a", 1, start)), size("1"), set("other", "size", "10"));
        registration.join().setProperties(FrameworkUtil.asDictionary(Map.of(Constants.SERVICE_PID, "other")));
        propose(size("2"));
        registration.join().unregister();
        propose(set("other", "size", "20"));
        assertThat(told).containsExactly("1", "10");
    }

    @Test
    void setsAsideOnlyThePluginThatRefusesATolerantChange() throws IOException {
        propose(managed("a", 1), managed("b", 1, "2"), size("1"));
        propose(Proposal.Mode.TOLERANT, List.of(size("2")));
        assertThat(running()).containsExactly("a 1.0.0");
        assertThat(server.live().failed()).containsOnlyKeys("b");
        propose(size("3"));
        assertThat(running()).containsExactly("a 1.0.0", "b 1.0.0");
    }

    @Test
    void tellsNobodyOfSettingsThatFailTheCheckOrAreOnlyTried() throws IOException {
        propose(managed("a", 1), consumer(), size("1"));
        told.clear();
        assertThatExceptionOfType(Rejection.class).isThrownBy(() -> propose(size("many")));
        propose(Proposal.Mode.DRY_RUN, List.of(size("2")));
        assertThat(told).isEmpty();
        assertThat(published()).isEqualTo("1");
    }

    @Test
    void tellsAFactoryOfEachConfigurationAndItsDeletion() throws IOException {
        propose(install(Scripted.jar(
                "a", 1, context -> register(context, ManagedServiceFactory.class, new PoolFactory(), "pool"))));
        propose(set("pool~x", "size", "1"));
        propose(set("pool~y", "size", "2"));
        propose(unset("pool~x", "size"));
        assertThat(told).containsExactly("pool~x 1", "pool~y 2", "pool~x deleted");
    }

    @Test
    void tellsAConsumerOnlyWhenItsRecordChanges() throws IOException {
        propose(consumer());
        propose(size("0"));
        propose(size("4"));
        assertThat(told).containsExactly("consumer 0", "consumer 4");
    }

    @Test
    void givesAConsumerWhatAConfigurationPluginHasAmended() throws IOException {
        ConfigurationPlugin amending = (reference, properties) -> properties.put("size", "8");
        runtime.context()
                .registerService(
                        ConfigurationPlugin.class,
                        amending,
                        FrameworkUtil.asDictionary(Map.of(ConfigurationPlugin.CM_TARGET, new String[] {"pool"})));
        propose(consumer(), size("4"));
        assertThat(told).containsExactly("consumer 8");
    }

    @Test
    void recordsWhatABundleWritesWithItsType() throws IOException {
        propose(consumer(), size("1"));
        admin().getConfiguration("pool", "?").update(FrameworkUtil.asDictionary(Map.of("size", 5)));
        // Proposals take turns, so this one returns after the write's.
        propose();
        assertThat(told).containsExactly("consumer 1", "consumer 5");
        assertThat(server.live().routes().settings().assignments("pool")).contains(TypedValues.encode("size", 5));
        assertThat(server.live().revision().number()).isEqualTo(1);
    }
}
