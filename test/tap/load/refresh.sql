SELECT roadnet.refresh('grid');
