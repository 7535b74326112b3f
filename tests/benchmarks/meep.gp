# Error against time, from meep.csv.
set terminal pngcairo noenhanced size 1100,800 font 'sans,11'
set output 'meep.png'
set datafile separator ','
set logscale xy
set format y '%.0e'
set xlabel 'seconds on one core'
set ylabel 'error'
set grid
set key left bottom
set offsets graph 0.05, graph 0.05, graph 0.05, graph 0.05
set multiplot layout 2,2
do for [name in "bench_1d bench_2d bench_3d slab"] {
    set title name
    plot for [i = 1:2] 'meep.csv' \
        using 3:(strcol(1) eq name && strcol(2) eq word("hermax Meep", i) ? $4 : NaN) \
        with linespoints pointtype 7 linecolor rgb word("#0072b2 #d55e00", i) title word("hermax Meep", i)
}
unset multiplot
