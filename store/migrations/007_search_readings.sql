-- Which reading of the search box its known records were found with. Searches from before this have none.
ALTER TABLE standing_searches ADD COLUMN reading TEXT;
