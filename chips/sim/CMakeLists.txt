ledmatrix_part(sim USES m Threads::Threads)
