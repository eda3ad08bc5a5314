package dev.graft.e2e;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.felix.framework.AdaptableFelix;
import org.ops4j.pax.exam.ExamSystem;
import org.ops4j.pax.exam.TestContainer;
import org.ops4j.pax.exam.TestContainerFactory;
import org.ops4j.pax.exam.nat.internal.NativeTestContainer;
import org.osgi.framework.BundleException;
import org.osgi.framework.launch.Framework;

/** Has Pax Exam start Graft's Felix in place of a bare one. */
public final class GraftFelixContainer implements TestContainerFactory {
    @Override
    public TestContainer[] create(ExamSystem system) {
        try {
            return new TestContainer[] {new NativeTestContainer(system, GraftFelixContainer::framework)};
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static Framework framework(Map<String, String> properties) {
        AtomicReference<AdaptableFelix> felix = new AtomicReference<>();
        felix.set(new AdaptableFelix(properties, new AdaptableFelix.Adapter() {
            @Override
            public void stopRequested() throws BundleException {
                felix.get().shutDown();
            }
        }));
        return felix.get();
    }
}
