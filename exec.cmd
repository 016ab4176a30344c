@rem Stands in on Windows for the exec in "npm start", which elsewhere lets signals reach the bot.
@%*
