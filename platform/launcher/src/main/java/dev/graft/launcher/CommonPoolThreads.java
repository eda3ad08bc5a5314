package dev.graft.launcher;

import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinWorkerThread;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleReference;

/**
 * Makes the threads of parallel streams and {@code CompletableFuture}s. They serve all plugins in turn, so the context
 * class loader of each is that of the code which it is running.
 */
public final class CommonPoolThreads implements ForkJoinPool.ForkJoinWorkerThreadFactory {
    /** The JDK calls it, by the name in a system property. */
    public CommonPoolThreads() {}

    @Override
    public ForkJoinWorkerThread newThread(ForkJoinPool pool) {
        return new Worker(pool);
    }

    private static final class Worker extends ForkJoinWorkerThread {
        private volatile @Nullable ClassLoader chosen;

        Worker(ForkJoinPool pool) {
            super(pool);
            super.setContextClassLoader(ClassLoader.getSystemClassLoader());
        }

        @Override
        public ClassLoader getContextClassLoader() {
            ClassLoader loader = chosen;
            return loader != null ? loader : ofTask();
        }

        /** Code that puts back what it found must not leave its loader for the next task. */
        @Override
        public void setContextClassLoader(@Nullable ClassLoader loader) {
            chosen = ofTask().equals(loader) ? null : loader;
        }

        @SuppressWarnings("ReferenceEquality") // Only a thread itself can walk its stack.
        private ClassLoader ofTask() {
            return currentThread() != this
                    ? ClassLoader.getSystemClassLoader()
                    : StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE)
                            .walk(frames -> frames.map(
                                            frame -> frame.getDeclaringClass().getClassLoader())
                                    .filter(BundleReference.class::isInstance)
                                    .reduce((inner, outer) -> outer))
                            .orElse(ClassLoader.getSystemClassLoader());
        }
    }
}
