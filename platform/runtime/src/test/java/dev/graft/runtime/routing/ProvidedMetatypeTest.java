package dev.graft.runtime.routing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.graft.runtime.server.InProcess;
import dev.graft.runtime.server.Scripted;
import dev.graft.runtime.server.WithRuntime;
import dev.graft.store.revision.Rejection;
import java.io.IOException;
import java.lang.reflect.Proxy;
import java.util.Dictionary;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.osgi.framework.FrameworkUtil;
import org.osgi.service.cm.ManagedService;
import org.osgi.service.metatype.AttributeDefinition;
import org.osgi.service.metatype.MetaTypeProvider;
import org.osgi.service.metatype.ObjectClassDefinition;

/** Settings for a bundle whose code provides its Metatype, and validates nothing. */
class ProvidedMetatypeTest extends WithRuntime {
    private volatile int sizeType = AttributeDefinition.INTEGER;

    @Override
    protected InProcess open() throws Exception {
        return InProcess.serving(home);
    }

    /** Returns an object whose methods give the answers of their names, or else null. */
    private static <T> T answering(Class<T> type, Map<String, Object> answers) {
        return type.cast(Proxy.newProxyInstance(
                type.getClassLoader(),
                new Class<?>[] {type},
                (self, method, arguments) -> answers.get(method.getName())));
    }

    private static AttributeDefinition attribute(String id, int type, int cardinality, String... options) {
        return answering(
                AttributeDefinition.class,
                Map.of("getID", id, "getType", type, "getCardinality", cardinality, "getOptionValues", options));
    }

    private class Pool implements ManagedService, MetaTypeProvider {
        @Override
        public void updated(Dictionary<String, ?> settings) {}

        @Override
        public ObjectClassDefinition getObjectClassDefinition(String id, String locale) {
            return answering(ObjectClassDefinition.class, Map.of("getAttributeDefinitions", new AttributeDefinition[] {
                attribute("size", sizeType, 0), attribute("mode", AttributeDefinition.STRING, 0, "fast", "safe")
            }));
        }

        @Override
        public String[] getLocales() {
            return null;
        }
    }

    private void installPool(Scripted.Script start) throws IOException {
        propose(install(Scripted.jar("pool", 1, start)));
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void rejectsAValueOfAnotherTypeOrOutsideTheOptions(boolean ownService) throws IOException {
        installPool(context -> {
            register(context, ManagedService.class, ownService ? settings -> {} : new Pool(), "pool");
            if (ownService) {
                context.registerService(
                        MetaTypeProvider.class,
                        new Pool(),
                        FrameworkUtil.asDictionary(Map.of(MetaTypeProvider.METATYPE_PID, List.of("pool"))));
            }
        });

        propose(set("pool", "size", "7"), set("pool", "mode", "safe"));
        assertThatThrownBy(() -> propose(set("pool", "size", "many"), set("pool", "mode", "slow")))
                .hasMessageContainingAll(
                        "\"size\" must be a whole number", "\"mode\" must be one of fast, safe, not \"slow\"");
    }

    @Test
    void onlyWarnsOfAValueThatWasStoredUnchecked() throws Exception {
        sizeType = AttributeDefinition.STRING;
        installPool(context -> register(context, ManagedService.class, new Pool(), "pool"));
        long stored = propose(set("pool", "size", "many")).revision();
        sizeType = AttributeDefinition.INTEGER;

        restart();
        assertThat(running()).containsExactly("pool 1.0.0");
        assertThat(propose(set("pool", "mode", "fast")).warnings())
                .singleElement()
                .asString()
                .contains("\"size\" must be");
        propose(set("pool", "size", "7"));
        rollBackTo(stored);
        assertThatThrownBy(() -> propose(set("pool", "size", "more"))).isInstanceOf(Rejection.class);
    }

    @Test
    void onlyWarnsOfAProviderThatFails() throws IOException {
        installPool(context -> register(
                context,
                ManagedService.class,
                new Pool() {
                    @Override
                    public ObjectClassDefinition getObjectClassDefinition(String id, String locale) {
                        throw new UnsupportedOperationException("not yet");
                    }
                },
                "pool"));

        assertThat(propose(set("pool", "size", "many")).warnings())
                .singleElement()
                .asString()
                .contains("is not checked", "not yet");
    }

    @Test
    void readsValuesAsABundleWould() {
        assertThat(ProvidedMetatype.fits(attribute("a", AttributeDefinition.BYTE, 3), "-128, 127"))
                .isTrue();
        assertThat(ProvidedMetatype.fits(attribute("a", AttributeDefinition.BYTE, 3), "1, 128"))
                .isFalse();
        assertThat(ProvidedMetatype.fits(attribute("a", AttributeDefinition.LONG, 0), "1,2"))
                .isFalse();
        assertThat(ProvidedMetatype.fits(attribute("a", AttributeDefinition.DOUBLE, 0), ""))
                .isTrue();
        assertThat(ProvidedMetatype.fits(attribute("a", AttributeDefinition.BOOLEAN, 0), "TRUE"))
                .isTrue();
        assertThat(ProvidedMetatype.fits(attribute("a", AttributeDefinition.BOOLEAN, 0), "yes"))
                .isFalse();
    }
}
