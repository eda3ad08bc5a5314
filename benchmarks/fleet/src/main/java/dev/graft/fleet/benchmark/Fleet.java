package dev.graft.fleet.benchmark;

/** Members that have joined. */
interface Fleet extends AutoCloseable {
    /** Rolls out a new jar and a new settings file, checks that all members run them, and returns the nanoseconds. */
    long rollOut(int round) throws Exception;

    @Override
    void close();
}
