../build/bench/boost_dijkstra: peers/boost_dijkstra.cpp
	@mkdir -p $(@D)
	$(CXX) -std=c++20 -O2 -DNDEBUG -Wall -Wextra $(if $(WERROR),-Werror) $< -o $@
